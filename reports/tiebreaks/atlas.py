"""Write the atlas of tiebreaks: README.md and atlas.svg, beside this file."""

import argparse
import tempfile
import textwrap
from collections import Counter
from fractions import Fraction
from math import gcd, prod
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure
from survey import signs_of, survey_rps, survey_tournaments

MOST_ACTIONS, HEAVIEST = 7, {3: 5, 4: 3, 5: 2}
MANUAL = "../../docs/method/search.md"


def least_of(tournament):
    """The least regret for ever from the worst pure start, or None if one is undecided."""
    if all(record["optimal"] for record in tournament.least):
        return max(int(record["regret"]) for record in tournament.least)
    return None


def counts_of(tournaments):
    """For each number of actions, how many tournaments need each regret."""
    counts = {}
    for tournament in tournaments:
        counts.setdefault(len(tournament.matrix), Counter())[least_of(tournament)] += 1
    return counts


def levels_of(counts):
    found = {level for count in counts.values() for level in count}
    return sorted(found - {None}) + [None] * (None in found)


def is_balanced(rps):
    return len(rps.weights) % 2 == 1 or prod(rps.weights[::2]) == prod(rps.weights[1::2])


def best_named(rps):
    return max((limit for limit in rps.named if limit is not None), default=None)


def compared(games):
    """The balanced games in which the worst limit and every named rule's limit are proved."""
    proved = (rps for rps in games if rps.worst["optimal"] and None not in rps.named)
    return [*filter(is_balanced, proved)]


def excess(rps):
    return Fraction(rps.worst["limit"]) / best_named(rps)


def name_of(rps):
    return f"`{rps.least['game']}`"


def some_of(some, every):
    return f"all {len(every)}" if len(some) == len(every) else f"{len(some)} of the {len(every)}"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)


def paragraph(text):
    indent = "  " * text.startswith("- ")
    return textwrap.fill(text, 100, subsequent_indent=indent, break_long_words=False)


def proved_findings(tournaments, games):
    decided = [one for one in tournaments if least_of(one) is not None]
    most = max(map(least_of, decided))
    hardest = [len(one.matrix) for one in decided if least_of(one) == most]
    yield (
        f"**In {some_of(decided, tournaments)} tournaments, some tiebreak keeps the "
        f"regret at most {most} for ever,** from every pure start. Just {len(hardest)} need "
        f"{most}, and none of those has fewer than {min(hardest)} actions."
    )
    balanced = [*filter(is_balanced, games)]
    both = [rps for rps in balanced if rps.least["optimal"] and rps.worst["optimal"]]
    both = [rps for rps in both if Fraction(rps.worst["limit"])]
    costliest = max(both, key=lambda rps: int(rps.least["regret"]))
    yield (
        f"**In {some_of(both, balanced)} balanced RPS games, the tiebreak decides between "
        "constant regret and √T.** The constant can be large: it is "
        f"{costliest.least['regret']} on {name_of(costliest)}."
    )
    top = max(known := compared(games), key=excess)
    yield (
        f"**The named tiebreaks miss the worst rate in {sum(excess(rps) > 1 for rps in known)} of "
        f"the {len(known)} balanced games** where all four of their limits are proved. On "
        f"{name_of(top)} the worst limit is {excess(top)} times the greatest of theirs."
    )


ARGUED = (
    "**If one action beats all the others, the regret can be kept at 2.** That action is a best "
    "response to any start. Once it is chosen it stays the best, and max y never rises again.",
    "**In unbalanced RPS no tiebreak keeps a constant regret from a pure start, and every one has "
    f"Reg(T)²/T → 0.** [The manual]({MANUAL}#the-worst-rate-in-rps) has the argument. The search "
    "itself only excludes one bound after another, and the table gives the last. There, "
    "`undecided` means that no program proved the limit.",
)


def seen_findings(tournaments, games):
    most = Counter()
    for one in tournaments:
        most[one.support] = max(most[one.support], least_of(one) or 0)
    bounds = ", ".join(f"{most[size]} if it has {size}" for size in sorted(most))
    yield (f"A tournament whose equilibrium has few actions needs little regret: at most {bounds}.")
    three = [rps for rps in games if len(rps.weights) == 3 and rps.least["optimal"]]
    divide = [rps for rps in three if 2 * prod(rps.weights) % int(rps.least["regret"]) == 0]
    coprime = [rps for rps in three if gcd(sum(rps.weights), prod(rps.weights)) == 1]
    equal = [rps for rps in coprime if 2 * prod(rps.weights) == int(rps.least["regret"])]
    yield (
        f"With three weights a, b and c, the least regret divides 2abc in "
        f"{some_of(divide, three)} games. It equals 2abc in {some_of(equal, coprime)} where "
        "a + b + c and abc have no common factor."
    )


def rps_row(rps):
    least, worst, named = rps.least, rps.worst, best_named(rps)
    kept = least["regret"] if least["optimal"] else f"over {least['excluded']}"
    limit = worst["limit"] and "at least " * (not worst["optimal"]) + worst["limit"]
    rule = worst["tiebreak"]
    return [
        name_of(rps) + " (unbalanced)" * (not is_balanced(rps)),
        kept,
        limit or "undecided",
        "undecided" if named is None else f"{'at least ' * (None in rps.named)}{named}",
        f"`{rule}`" if rule else "",
    ]


def tournament_row(one):
    starts = " ".join(record["regret"] if record["optimal"] else "?" for record in one.least)
    least, signs = least_of(one), signs_of(one.matrix)
    shown = "undecided" if least is None else least
    return [len(one.matrix), signs and f"`{signs}`", one.support, shown, starts]


def page(tournaments, games):
    counts = counts_of(tournaments)
    levels = levels_of(counts)
    records = [record for one in tournaments for record in one.least]
    records += [record for rps in games for record in (rps.least, rps.worst)]
    evidence = Counter(record["evidence"] for record in records)
    heads = ["undecided" if level is None else f"regret {level}" for level in levels]
    sizes = ", ".join(
        f"up to {max(max(rps.weights) for rps in games if len(rps.weights) == n)} for {n} actions"
        for n in sorted({len(rps.weights) for rps in games})
    )

    def bullets(findings):
        return "\n".join(paragraph(f"- {finding}") for finding in findings)

    parts = [
        "# Which games let Fictitious Play keep a constant regret?",
        paragraph(
            "One learner plays Fictitious Play against itself, and only the tiebreak varies. A "
            "*tournament* is a skew game with ±1 off the diagonal. Rock-Paper-Scissors (RPS) is "
            "*balanced* if it has an odd number of actions, or if its weights have a₁a₃… = a₂a₄…."
        ),
        "## What was learnt",
        "Proved, game by game, for the games in the tables:",
        bullets(proved_findings(tournaments, games)),
        "Proved for any number of actions, by a written argument that no program has checked:",
        bullets(ARGUED),
        "Only seen in these games, with no proof for others:",
        bullets(seen_findings(tournaments, games)),
        "![The regret that tournaments need, and the worst rate in RPS](atlas.svg)",
        table(
            ["actions", "tournaments", *heads],
            ([n, c.total(), *(c[level] for level in levels)] for n, c in counts.items()),
        ),
        paragraph(
            f"`python reports/tiebreaks/atlas.py` writes this page from {len(records):,} "
            f"[searches for ever]({MANUAL}). The verifier accepted a certificate of optimality for "
            f"{evidence['certificate']:,} of them, and {evidence[None]:,} are undecided. For the "
            f"worst rates it relies on [a written argument]({MANUAL}#the-worst-rate-in-rps)."
        ),
        "## Rock-Paper-Scissors",
        paragraph(
            f"The start is e1. Weights go {sizes}, with no common factor, and only the least of "
            "their rotations is listed. The named tiebreaks are `first`, `last`, `stay` and "
            "`tournament`; their column has the greatest limit that `rate` proves for one."
        ),
        table(
            ["game", "least regret for ever", "worst Reg²/T", "named", "worst tiebreak"],
            map(rps_row, games),
        ),
        "## Tournaments",
        paragraph(
            "One of each, up to isomorphism. A game is written as the signs above its diagonal, "
            "row by row, so `+- +` is [[0,1,-1],[-1,0,1],[1,-1,0]]. The support is the number of "
            "actions in its equilibrium. The regret is the least for ever, from the worst start."
        ),
        table(
            ["actions", "game", "support", "regret", "from e1, e2, …"],
            map(tournament_row, tournaments),
        ),
    ]
    return "\n\n".join(parts) + "\n"


def draw(tournaments, games, path):
    """Floats place the marks, and decide nothing."""
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    counts = counts_of(tournaments)
    below = [0.0] * len(counts)
    for level in levels_of(counts):
        shares = [100 * count[level] / count.total() for count in counts.values()]
        left.bar([*counts], shares, bottom=below, label="undecided" if level is None else level)
        below = [a + b for a, b in zip(below, shares, strict=True)]
    left.set(xlabel="actions", ylabel="per cent of tournaments", title="Least regret for ever")
    left.legend(title="regret", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    known = compared(games)
    for n in sorted({len(rps.weights) for rps in known}):
        chosen = [rps for rps in known if len(rps.weights) == n]
        worst = [float(Fraction(rps.worst["limit"])) for rps in chosen]
        right.plot([float(best_named(rps)) for rps in chosen], worst, "o", ms=4, label=n)
    right.axline((0, 0), slope=1, color="grey", linewidth=0.7)
    right.set(xlabel="worst named tiebreak", ylabel="worst of all tiebreaks")
    right.set(title="Limit of Reg(T)²/T in balanced RPS")
    right.legend(title="actions", frameon=False)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "atlas"}):
        figure.savefig(path, metadata={"Creator": None, "Date": None})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="write here")
    parser.add_argument("--records", type=Path, help="keep the sweeps here, or resume them")
    parser.add_argument("--workers", type=int, help="local processes; all cores by default")
    parser.add_argument("--quick", action="store_true", help="only a few small games")
    given = parser.parse_args()
    most, heaviest = (3, {3: 2}) if given.quick else (MOST_ACTIONS, HEAVIEST)
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.records or Path(scratch)
        for needed in (folder, given.out):
            needed.mkdir(parents=True, exist_ok=True)
        tournaments = [*survey_tournaments(most, folder, given.workers)]
        games = [*survey_rps(heaviest, folder, given.workers)]
    (given.out / "README.md").write_text(page(tournaments, games), encoding="utf-8")
    draw(tournaments, games, given.out / "atlas.svg")


if __name__ == "__main__":
    main()
