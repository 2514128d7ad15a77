"""The compiled loops of betweenness."""
