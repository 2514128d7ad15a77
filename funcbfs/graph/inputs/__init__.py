"""From what users hold to edges and labels: pairs, tables, matrices and NetworkX graphs."""
