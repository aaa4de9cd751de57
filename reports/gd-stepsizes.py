"""Print the tables of gd-stepsizes.md from the records in gd-stepsizes.jsonl."""

import json
from collections import defaultdict
from math import prod, sqrt
from pathlib import Path

from exactplay import load_game


def is_balanced(game):
    weights = load_game(game).weights
    return len(weights) % 2 == 1 or prod(weights[::2]) == prod(weights[1::2])


def read_ratios():
    """Reg(T)/√T at each T, by (game, start) and then by η. The doubles are for display."""
    lines = Path(__file__).with_suffix(".jsonl").read_text().splitlines()
    ratios = defaultdict(lambda: defaultdict(list))
    for record in sorted(map(json.loads, lines), key=lambda record: record["index"]):
        ratio = float(record["regret_bounds"][1]) / sqrt(float(record["T"]))
        ratios[record["game"], record["start"]][record["eta"]].append(ratio)
    return ratios


def print_table(header, rows):
    for cells in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(cells)} |")


def main():
    ratios, rows = read_ratios(), []
    for kind, balanced in (("balanced", True), ("unbalanced", False)):
        chosen = [by_eta for (game, _), by_eta in ratios.items() if is_balanced(game) == balanced]
        series = [values for by_eta in chosen for values in by_eta.values()]
        growth = [values[-1] / values[-2] for values in series]
        rows.append([kind, str(len(series)), f"{min(growth):.3f}", f"{max(growth):.3f}"])
    print_table(["weights", "runs", "least factor", "greatest factor"], rows)
    print()
    rows = []
    for (game, start), by_eta in ratios.items():
        name = f"`{game}`" + ("" if is_balanced(game) else " (unbalanced)")
        cells = [", ".join(f"{value:.2f}" for value in values) for values in by_eta.values()]
        rows.append([name, "e1" if start == "e1" else "drawn", *cells])
    print_table(["game", "start", *(f"η = {eta}" for eta in by_eta)], rows)


if __name__ == "__main__":
    main()
