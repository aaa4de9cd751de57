from exactplay import best_response, claim, rule

STATE = {"seen": []}


@rule
def last_five(me):
    """Best response to the last five payoff vectors."""
    STATE["seen"].append(me.payoff)
    return best_response(sum(STATE["seen"][-5:]))


class Clock:
    rounds = 0


@rule
def fifty(me):
    """FP for 50 rounds, then back to the start."""
    Clock.rounds += 1
    return best_response(me.y) if Clock.rounds <= 50 else me.start


class Count:
    switches = 0


@claim
def few_switches(s):
    """FP changes its action at most 100 times."""
    Count.switches += s.action != s.next.action
    return Count.switches <= 100
