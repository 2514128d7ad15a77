"""The benchmark suite: `python -m benchmarks --help`. docs/performance.md has its results."""
