"""Plumbing that knows nothing about games: errors, limits, files and workers."""
