from exactplay import project, rule


@rule(memory={"v": lambda me: 0 * me.x})
def momentum(me):
    me.v = me.v / 2 + me.payoff
    return project(me.x + me.eta * me.v)
