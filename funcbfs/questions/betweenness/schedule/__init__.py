"""What really runs, in `seq` calls. It fixes the cost, and the order in which floats are added."""
