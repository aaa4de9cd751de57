from exactplay import claim


@claim(games=lambda α: [[0, -α, 1], [α, 0, -1], [-1, 1, 0]])
def rises(s):
    """The energy never falls."""
    return s.next.energy >= s.energy
