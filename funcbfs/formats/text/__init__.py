"""From bytes to lines, cells and numbers. Nothing here knows a graph format."""
