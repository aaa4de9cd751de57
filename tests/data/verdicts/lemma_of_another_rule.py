from exactplay import claim, implies, rule


@rule
def restricted(me, k=3):
    """FP restricted to the first k actions."""
    best = max(range(min(k, me.n)), key=lambda i: me.y[i])
    return [int(i == best) for i in range(me.n)]


@claim(algo=restricted(k=3))
def three(s):
    """With k = 3, only the first three actions are played."""
    return sum(s.x[:3]) == 1


@claim(algo=restricted(k=4), using=[three])
def large(s):
    """With k = 4, if the weights are all large only the first three actions are played."""
    return implies(s.a_min > 10**7, sum(s.x[:3]) == 1)
