from exactplay import claim


@claim(games=lambda a: [[a * a, 0], [0, 1]], given={"a<0": lambda g: g.parameters.a < 0})
def neg(s):
    return s.t < 5
