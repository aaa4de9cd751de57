from exactplay import claim, implies


@claim(on="phase", games="zero-sum")
def two_players(p):
    """With a large payoff, phase 0 starts in round 1. True of two players."""
    return implies((p.k == 0) & (p.A[1][0] > 10**7), p.t == 1)


@claim(on="phase")
def on_rps(p):
    """The same for symmetric FP on RPS, where phase 0 starts at t0 >= 2: false."""
    return implies((p.k == 0) & (p.A[1][0] > 10**7), p.t == 1)
