"""What really runs, in `seq` calls. It fixes the cost of `distances` and `distance_stats`."""
