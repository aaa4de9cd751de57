"""Limits on input and on work, set well above real use so that a slip is refused at once."""

MAX_FILE_BYTES = 32 * 2**20
MAX_ACTIONS = 5_000
MAX_DIGITS = 1_000_000
MAX_TOTAL_DIGITS = 100_000_000
MAX_EXPONENT = 10_000
MAX_NESTING = 20
MAX_SHEET_CELLS = 2_000_000
# In a table of text or a saved array: 1,000 actions each, or 500 where cells are slower to read.
MAX_CELLS, MAX_FORMATTED_CELLS = 1_100_000, 275_000
MAX_COMPRESSION = 100
SOLVE_SECONDS = 60
# How many rounds ahead a predicate may look; the verifier allows as many.
MOST_AHEAD = 64
# The precision of intervals, at first and at most.
FIRST_BITS, MOST_BITS = 256, 2**16
# A pass is abandoned for a finer one as soon as the duals are known less well than this.
GOOD_BITS = 96
