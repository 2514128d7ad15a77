"""The schedule in kernels, to the same value and cost."""
