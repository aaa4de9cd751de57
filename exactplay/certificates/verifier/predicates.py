"""A claim's predicate on round t: what it reads, and its value."""

import ast

from exactplay.certificates.verifier.arithmetic import Refused, along, require
from exactplay.certificates.verifier.description import MOST_AHEAD
from exactplay.certificates.verifier.expressions import Value, parse
from exactplay.certificates.verifier.quantities import Quantities
from exactplay.certificates.verifier.replay import Replay

_OF_A_ROUND = {"x", "y", "played", "energy", "x2", "y2", "played2", "energy2", "gap"}
_OF_A_ROUND |= {"regret", "row_regret", "column_regret"}
_OF_THE_SETUP = {"A", "B", "a", "b", "a_max", "a_min", "b_max", "b_min", "eta", "T", "value"}
_OF_THE_SETUP |= {"start", "start2", "dual", "dual2", "equilibrium", "equilibrium2"}
_OF_THE_SETUP |= {"first_y", "first_energy", "L_squared"}


class Predicate(Quantities):
    """`reads` has each quantity of a round that is mentioned, and t if its value is used.

    Only rounds t to t + `ahead` can be read.
    """

    def __init__(self, run: Replay, text: str) -> None:
        super().__init__(run)
        self.tree, self.t, self.ahead = parse(text), 0, 0
        self.reads: set[str] = set()
        self.scan(self.tree)

    def scan(self, node: ast.AST) -> None:
        match node:
            case ast.Subscript(value=ast.Name(id=name), slice=index) if name in _OF_A_ROUND:
                self.reads.add(name)
                self.scan_round(index)
            case ast.Subscript(
                value=ast.Subscript(value=ast.Name(id="memory" | "memory2"), slice=ast.Constant())
            ):
                self.scan_round(node.slice)
            case ast.Name(id=name):
                known = name == "t" or name in _OF_THE_SETUP
                require(known, f"a table does not keep track of {name[:40]}", Refused)
                self.reads.add(name)
            case ast.Call(func=function, args=arguments):
                running = ast.unparse(function).endswith("_before")
                require(not running, "a table does not keep track of running sums", Refused)
                for argument in arguments:
                    self.scan(argument)
            case _:
                for child in ast.iter_child_nodes(node):
                    self.scan(child)

    def scan_round(self, index: ast.AST) -> None:
        match index:
            case ast.Name(id="t"):
                return
            case ast.BinOp(left=ast.Name(id="t"), op=ast.Add(), right=ast.Constant(value=int(k))):
                require(k <= MOST_AHEAD, "the predicate looks too far ahead", Refused)
                self.ahead = max(self.ahead, k)
                return
        raise Refused("a predicate reads rounds t, t + 1 and so on, and no others")

    def holds(self, t: int) -> bool:
        self.t = t
        return self.truth(self.tree)

    def quantity(self, asked: tuple[Value, ...], player: int) -> Value:
        run = self.run
        match asked:
            case ("t",):
                return self.t
            case (("dual" | "dual2") as name,):
                return run.duals[-1 if name == "dual2" else 0]
            case (("first_y" | "first_energy") as name,):
                y = along(run.duals[0], run.rounds[0].payoffs[0], run.eta)
                return y if name == "first_y" else run.energy(y)
        return super().quantity(asked, player)
