"""A module for each question: its definition in `seq` calls, and its public function."""
