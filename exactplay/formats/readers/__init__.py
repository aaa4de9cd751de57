"""Stage 2: a reader for each syntax. Those that find rows of cells pass them to `tables`."""
