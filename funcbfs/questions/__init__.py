"""A folder for each question: its public functions, its definition, and what runs."""
