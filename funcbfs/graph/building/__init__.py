"""From edges, or from someone else's rows, to a graph's sorted rows."""
