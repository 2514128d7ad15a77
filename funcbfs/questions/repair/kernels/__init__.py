"""The compiled loops of a repair."""
