"""Print the tables of gd-stepsizes.md from the records in gd-stepsizes.jsonl."""

import json
from collections import defaultdict
from fractions import Fraction
from math import prod, sqrt
from pathlib import Path

from exactplay import load_game


def is_balanced(game):
    weights = load_game(game).weights
    return len(weights) % 2 == 1 or prod(weights[::2]) == prod(weights[1::2])


def share(record):
    """Reg(T) over the bound of gd-regret-any-step. The double is for display."""
    weights, eta = load_game(record["game"]).weights, Fraction(record["eta"])
    b = eta * max(weights)
    gain = (len(weights) - 2) * (b + 1)
    bound = 2 / eta * (sqrt(2 * gain * b * Fraction(record["T"])) + 2 * gain + b + 1)
    return float(record["regret_bounds"][1]) / bound


def read_shares():
    """The share at each T, by (game, start) and then by η."""
    lines = Path(__file__).with_suffix(".jsonl").read_text().splitlines()
    shares = defaultdict(lambda: defaultdict(list))
    for record in sorted(map(json.loads, lines), key=lambda record: record["index"]):
        shares[record["game"], record["start"]][record["eta"]].append(share(record))
    return shares


def print_table(header, rows):
    for cells in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(cells)} |")


def main():
    shares, rows = read_shares(), []
    etas = list(next(iter(shares.values())))
    columns = [f"η = {eta}" for eta in etas]
    for kind, balanced in (("balanced", True), ("unbalanced", False)):
        chosen = [by_eta for (game, _), by_eta in shares.items() if is_balanced(game) == balanced]
        finals = [[by_eta[eta][-1] for by_eta in chosen] for eta in etas]
        rows.append([kind, *(f"{min(values):.2%} to {max(values):.2%}" for values in finals)])
    print_table(["weights", *columns], rows)
    print()
    rows = []
    for (game, start), by_eta in shares.items():
        name = f"`{game}`" + ("" if is_balanced(game) else " (unbalanced)")
        cells = [", ".join(f"{100 * value:.1f}" for value in by_eta[eta]) for eta in etas]
        rows.append([name, "e1" if start == "e1" else "drawn", *cells])
    print_table(["game", "start", *columns], rows)


if __name__ == "__main__":
    main()
