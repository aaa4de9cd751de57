"""Ways to write a game down. Each takes a `Sample` and gives text."""

import textwrap
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy
import sympy

LABELS = [
    (["Up", "Mid", "Down", "Out", "Far"], ["Left", "Centre", "Right", "Wide", "Near"]),
    (list("UMDXY"), list("LCRST")),
    ([f"r{i}" for i in range(1, 6)], [f"c{j}" for j in range(1, 6)]),
    ([f"Row {i}" for i in range(1, 6)], [f"Col {j}" for j in range(1, 6)]),
    (["Stay silent", "Go home", "Bid high", "Wait", "Fold now"],) * 2,
    (list("12345"), list("12345")),
    (["10", "20", "30", "40", "50"], ["Low", "Mid", "High", "Top", "Full"]),
]


@dataclass
class Sample:
    A: list
    B: list | None
    rows: list | None
    columns: list | None
    pair: str
    corner: str

    def cells(self, number=str):
        if self.B is None:
            return [list(map(number, row)) for row in self.A]
        return [
            [self.pair.format(number(a), number(b)) for a, b in zip(*rows, strict=True)]
            for rows in zip(self.A, self.B, strict=True)
        ]

    def table(self, number=str, corner=None):
        body = self.cells(number)
        if self.rows is None:
            return body
        header = [self.corner if corner is None else corner, *self.columns]
        return [header, *([name, *row] for name, row in zip(self.rows, body, strict=True))]


def sample(draw, *, pairs, labelled):
    m, n = draw.randint(2, 5), draw.randint(2, 5)
    entry = draw.choice(
        [
            lambda: draw.randint(0, 5),
            lambda: draw.randint(-3, 3),
            lambda: draw.randint(-150, 150),
            lambda: Fraction(draw.randint(-9, 9), draw.choice([1, 2, 4])),
        ]
    )
    A, B = ([[entry() for _ in range(n)] for _ in range(m)] for _ in "AB")
    rows, columns = draw.choice(LABELS)
    return Sample(
        A,
        B if pairs else None,
        rows[:m] if labelled else None,
        columns[:n] if labelled else None,
        draw.choice(["{}, {}", "({}, {})", "({},{})", "{},{}", "({}; {})"]),
        draw.choice(["", "", "Strategy", "Row/Col"]),
    )


def decimal(number):
    return f"{float(number):g}"


def signed(number):
    return f"+{number}" if number > 0 else str(number).replace("-", "−")


def tex(number):
    top, bottom = number.as_integer_ratio()
    return str(top) if bottom == 1 else rf"{'-' * (top < 0)}\frac{{{abs(top)}}}{{{bottom}}}"


def joined(table, separator):
    return "".join(separator.join(row) + "\n" for row in table)


def aligned(table, gap=2, justify=str.rjust):
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return joined([list(map(justify, row, widths)) for row in table], " " * gap)


def delimited(game, separator, number=str):
    table = game.table(number)
    return joined([[f'"{c}"' if separator in c else c for c in row] for row in table], separator)


def markdown(game, wrap="{}", number=str):
    table = [[wrap.format(cell) if cell else "" for cell in row] for row in game.table(number)]
    if game.rows is None:
        table.insert(0, [""] * len(table[0]))
    table.insert(1, [":-:"] * len(table[0]))
    return "".join(f"| {' | '.join(row)} |\n" for row in table)


def with_players(game, name="Player 1", other="Player 2", number=str):
    if game.rows is None:
        return game.table(number)
    header, first, *rest = game.table(number, corner="")
    top = ["", "", other, *[""] * (len(header) - 2)]
    return [top, ["", *header], [name, *first], *(["", *row] for row in rest)]


def tabular(table):
    rows = " \\\\ \\hline\n".join(" & ".join(row) for row in table)
    return f"\\begin{{tabular}}{{{'c|' * len(table[0])}}}\n{rows}\n\\end{{tabular}}\n"


def multirow(game):
    name = rf"\multirow{{{len(game.A)}}}{{*}}{{Alice}}"
    table = with_players(game, name, rf"\multicolumn{{{len(game.A[0])}}}{{c}}{{Bob}}", tex)
    return tabular([table[0][:3], *table[1:]] if game.rows else table)


def sgame(game):
    rows = "\\\\\n".join(" & ".join(f"${c}$" for c in row) for row in game.table(tex, ""))
    size = f"{{{len(game.A)}}}{{{len(game.A[0])}}}"
    return f"\\begin{{game}}{size}[Player~1][Player~2]\n{rows}\n\\end{{game}}\n"


def pmatrix(game):
    rows = r" \\ ".join(" & ".join(row) for row in game.cells(tex))
    return rf"\[ A = \begin{{pmatrix}} {rows} \end{{pmatrix}} \]"


def in_blocks(table, labels, heading=lambda first, last: ""):
    """Two columns at a time, each block after the first `labels` columns."""
    width = len(table[0]) - labels
    return "".join(
        heading(j + 1, min(j + 2, width))
        + aligned([row[:labels] + row[labels + j : labels + j + 2] for row in table])
        for j in range(0, width, 2)
    )


def r_table(game):
    header = ["", *(game.columns or [f"[,{j + 1}]" for j in range(len(game.A[0]))])]
    side = game.rows or [f"[{i + 1},]" for i in range(len(game.A))]
    return [header, *([name, *row] for name, row in zip(side, game.cells(decimal), strict=True))]


def write_table(game):
    header, *body = r_table(game)
    return joined([[f'"{c}"' for c in header[1:]], *([f'"{r[0]}"', *r[1:]] for r in body)], " ")


def matlab(game):
    def heading(first, last):
        return (
            f"\n  Columns {first} through {last}\n\n" if last > first else f"\n  Column {last}\n\n"
        )

    table = game.cells(lambda number: f"{float(number) / 1000:.5f}")
    body = in_blocks(table, 0, heading) if len(table[0]) > 2 else aligned(table)
    return f">> A\n\nA =\n\n   1.0e+03 *\n\n{body}"


def julia(game):
    table = game.cells(lambda number: "{}//{}".format(*number.as_integer_ratio()))
    size = f"{len(table)}×{len(table[0])}"
    return f"{size} Matrix{{Rational{{Int64}}}}:\n{textwrap.indent(aligned(table), ' ')}"


def mathematica(game):
    table = game.cells(lambda x: f"-({-x})" if x < 0 and x.denominator > 1 else str(x))
    return "Out[3]= {" + ", ".join("{" + ", ".join(row) + "}" for row in table) + "}"


def floats(matrix):
    return numpy.array(matrix, dtype=float)


def nashpy(game):
    players = f"Row player:\n{floats(game.A)}\n\nColumn player:\n{floats(game.B)}"
    return f"Bi matrix game with payoff matrices:\n\n{players}"


def two_tables(game):
    first, second = (Sample(M, None, game.rows, game.columns, "", "") for M in (game.A, game.B))
    return f"Player 1\n{delimited(first, ',')}\nPlayer 2\n{delimited(second, ',')}"


def pair_list(game):
    return str([list(zip(*rows, strict=True)) for rows in zip(game.A, game.B, strict=True)])


def merged_cells(game):
    body = [
        [str(x) for pair in zip(*rows, strict=True) for x in pair]
        for rows in zip(game.A, game.B, strict=True)
    ]
    header = [cell for j in range(len(game.A[0])) for cell in (f"c{j}", "")]
    return joined([["", *header], *([f"r{i}", *row] for i, row in enumerate(body))], ",")


EITHER = {
    "csv": partial(delimited, separator=","),
    "tabs": partial(delimited, separator="\t", number=signed),
    "semicolons": partial(delimited, separator=";"),
    "single spaces": lambda game: joined(game.table(), " "),
    "right-aligned": lambda game: aligned(game.table(decimal), 3),
    "left-aligned": lambda game: aligned(game.table(), 2, str.ljust),
    "titled": lambda game: "Table 2: a small game\n\n" + aligned(game.table(), 3),
    "markdown": markdown,
    "markdown maths": partial(markdown, wrap="${}$", number=tex),
    "markdown bold": partial(markdown, wrap="**{}**"),
    "sheet with players": lambda game: joined(with_players(game), "\t"),
    "tabular": lambda game: tabular(game.table(tex)),
    "multirow": multirow,
    "sgame": sgame,
    "pmatrix": pmatrix,
}
ONE_MATRIX = {
    "decimal commas": partial(
        delimited, separator=";", number=lambda x: decimal(x).replace(".", ",")
    ),
    "r": lambda game: aligned(r_table(game), 1),
    "r wrapped": lambda game: in_blocks(r_table(game), 1),
    "r write.table": write_table,
    "matlab": matlab,
    "julia": julia,
    "sage": lambda game: "".join(f"[{line}]\n" for line in aligned(game.cells(), 1).splitlines()),
    "mathematica": mathematica,
    "numpy str": lambda game: str(floats(game.A)),
    "numpy repr": lambda game: repr(floats(game.A).astype("float32")),
    "numpy scalars": lambda game: str([list(row) for row in floats(game.A)]),
    "sympy": lambda game: str(sympy.Matrix(game.A)),
    "sympy pretty": lambda game: sympy.pretty(sympy.Matrix(game.A), use_unicode=True),
}
TWO_MATRICES = {
    "nashpy": nashpy,
    "two tables": two_tables,
    "list of pairs": pair_list,
    "merged cells": merged_cells,
    "assignments": lambda game: f"A = np.{floats(game.A)!r}\nB = np.{floats(game.B)!r}",
}
