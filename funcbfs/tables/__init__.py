"""Where a table's header and ends are, for files and frames alike. See docs/formats.md."""
