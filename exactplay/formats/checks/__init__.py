"""Stage 4: whether the game that was read is likely to be the one that was meant."""
