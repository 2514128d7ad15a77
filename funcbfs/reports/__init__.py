"""Runs as tables, for a terminal or a notebook."""
