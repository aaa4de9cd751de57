from exactplay import any_of, claim, implies


@claim(games="any")
def some_unplayed(s):
    return any_of(p == 0 for p in s.x)


@claim(games=lambda a, b: [[a, b]], using=[some_unplayed])
def one_row(s):
    return implies(s.A[0][0] > 10**7, any_of(p == 0 for p in s.x))
