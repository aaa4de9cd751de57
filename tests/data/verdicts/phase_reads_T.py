from exactplay import claim, implies


@claim(on="phase")
def before_horizon(p):
    """A late phase starts before round T."""
    return implies(p.t > 10**7, p.t < p.T)
