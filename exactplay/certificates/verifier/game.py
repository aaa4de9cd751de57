"""A certificate's game, and the kinds that it belongs to."""

from exactplay.certificates.verifier.arithmetic import (
    ZERO,
    Json,
    Refused,
    Scalar,
    require,
    shown,
    vector,
)

Table = dict[tuple[int, int], Scalar]


class Game:
    """A and B hold the payoffs that are not 0."""

    def __init__(self, game: Json) -> None:
        require(set(game) in ({"rps"}, {"A"}, {"A", "B"}), "a game is rps, or A and B", Refused)
        self.weights = vector(game["rps"]) if "rps" in game else None
        if self.weights:
            m = n = len(self.weights)
            require(n >= 3 and min(self.weights) > 0, "RPS needs 3 or more positive weights")
            self.A = {((i + 1) % n, i): a for i, a in enumerate(self.weights)}
            self.A |= {(j, i): -a for (i, j), a in self.A.items()}
        else:
            m, n = len(game["A"]), len(game["A"][0])
            self.A = _matrix(game["A"], m, n)
        self.shape, negated = (m, n), {cell: -a for cell, a in self.A.items()}
        self.B = _matrix(game["B"], m, n) if "B" in game else negated
        tables = [self.A, {(j, i): b for (i, j), b in self.B.items()}]
        self.columns: list[dict[int, list[tuple[int, Scalar]]]] = [{}, {}]
        for columns, table in zip(self.columns, tables, strict=True):
            for (i, j), value in table.items():
                columns.setdefault(j, []).append((i, value))
        cells = self.A.keys() | self.B.keys()
        sums = [self.A.get(cell, 0) + self.B.get(cell, 0) for cell in cells]
        sums += [ZERO] * (len(cells) < m * n)
        zero_sum = negated == self.B
        diagonal = m == n == len(self.A) and all(self.A.get((i, i), 0) > 0 for i in range(n))
        self.kinds = {
            "rps": self.weights is not None,
            "skew": m == n and zero_sum and tables[0] == tables[1],
            "diagonal": zero_sum and diagonal,
            "exactly-zero-sum": zero_sum,
            "zero-sum": all(total == sums[0] for total in sums),
            "identical-interest": self.A == self.B,
            "any": True,
        }

    def __str__(self) -> str:
        if self.weights:
            return f"RPS with weights {shown(self.weights)}"
        m, n = self.shape
        tables = {"A": self.A} | ({} if self.kinds["exactly-zero-sum"] else {"B": self.B})
        rows = {
            name: [[table.get((i, j), 0) for j in range(min(n, 13))] for i in range(min(m, 13))]
            for name, table in tables.items()
        }
        listed = " and ".join(f"{name} = {shown(table)}" for name, table in rows.items())
        return f"{m}x{n}, with rows {listed}{' and B = -A' * (len(tables) == 1)}"


def _matrix(rows: Json, m: int, n: int) -> Table:
    require(len(rows) == m and all(len(row) == n for row in rows), "ragged matrix", Refused)
    cells = ((i, j, a) for i, row in enumerate(rows) for j, a in enumerate(vector(row)))
    return {(i, j): a for i, j, a in cells if a != 0}
