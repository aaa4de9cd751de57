"""A program as the named lines that a certificate carries."""

from collections import Counter
from collections.abc import Mapping

from exactplay.record.tree import Node, nodes
from exactplay.record.write import Data, Text

_SHORTEST_NAMED = 24


def lines(outputs: Mapping[str, Node]) -> dict[str, str]:
    """A line `next.NAME` for each output, after a line for each long part that is shared."""
    listing = _Listing(outputs)
    for name, node in outputs.items():
        listing.lines[f"next.{name}"] = listing.written(node).text
        if node.args:
            listing.done[node] = Text(f"next.{name}")
    return listing.lines


class _Listing(Data):
    def __init__(self, outputs: Mapping[str, Node]) -> None:
        super().__init__()
        roots = outputs.values()
        self.uses = Counter([*roots, *(arg for node in nodes(*roots) for arg in node.args)])
        self.lines: dict[str, str] = {}

    def written(self, node: Node) -> Text:
        if node.op == "payoffs" and node not in self.done:
            return Text(f"{('me', 'other')[node.data.player]}.payoffs({self.listed(node.args)})")
        return self.done.get(node) or self.rules[node.op](self, node)

    def __call__(self, node: Node) -> Text:
        if node not in self.done:
            text = self.written(node)
            # The verifier breaks a tie each time that it meets one written out.
            is_worth_a_name = len(text.text) >= _SHORTEST_NAMED or "_response(" in text.text
            if self.uses[node] > 1 and is_worth_a_name:
                self.lines[name := f"v{len(self.lines) + 1}"] = text.text
                text = Text(name)
            self.done[node] = text
        return self.done[node]
