"""The compiled loops of one level. They check no bounds: callers validate first."""
