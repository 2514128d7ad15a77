"""Versions of a graph that share one base."""
