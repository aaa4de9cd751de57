from exactplay import best_response, claim, rule


@rule(memory="q")
def noting(me):
    """FP that also notes what each action would earn against the move it is about to play."""
    move = best_response(me.y)
    me.q = me.payoffs(move)
    return move


@claim(algo=noting)
def noted(s):
    """q is the payoff vector against the move played: true by construction."""
    return s.memory.q == s.payoffs(s.x)


@rule(memory={"q": lambda me: me.payoff})
def self_play(me):
    """Symmetric FP, keeping its own tally: the same play as `fp` under any tiebreak."""
    move = best_response(me.q)
    me.q = me.q + me.payoffs(move)
    return move
