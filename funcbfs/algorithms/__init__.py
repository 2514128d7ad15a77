"""A module for each search: its definition in `seq` calls, then its functions."""
