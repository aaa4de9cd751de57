"""Stage 3: from rows of cells, in whatever syntax, to a title, labels and payoffs."""
