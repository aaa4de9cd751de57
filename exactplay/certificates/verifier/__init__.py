"""Re-check an exactplay certificate:  python verify.py CERT...

This needs only the Python standard library. It replays the run with its own code,
recomputes every number and never executes text from a certificate.
Exit status: 0 all accepted, 1 one rejected, 2 one malformed or too large.
"""
