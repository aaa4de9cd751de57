"""Stage 1: from bytes, or from what a program printed, to the text of each matrix."""
