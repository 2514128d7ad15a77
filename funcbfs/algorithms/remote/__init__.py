"""A level on worker processes."""
