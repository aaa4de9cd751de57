"""Searching every tiebreak for all time: a search, a proved loop, and their certificate."""
