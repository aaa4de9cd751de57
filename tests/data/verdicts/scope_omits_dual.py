from exactplay import claim, minimum


@claim(algo="pgd")
def low(s):
    """Some entry of y is not positive."""
    return minimum(s.y) <= 0
