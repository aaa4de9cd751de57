"""Limits on input, set well above real use so that a slip is refused at once."""

MAX_FILE_BYTES = 32 * 2**20
MAX_ACTIONS = 5_000
MAX_DIGITS = 1_000_000
MAX_EXPONENT = 10_000
MAX_NESTING = 20
SOLVE_SECONDS = 60
