"""What really runs, in `seq` calls. It fixes the cost of `eccentricities` and `diameter`."""
