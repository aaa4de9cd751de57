"""The relabellings of actions that leave a payoff matrix as it is."""

from collections.abc import Sequence

Permutation = tuple[int, ...]
Table = Sequence[Sequence[int]]

# Merging costs (symmetries × actions) a state, so a large group gives way to a subgroup.
_MAX_GROUP_CELLS = 10_000
_MAX_ACTIONS = 64
_MAX_TRIALS = 20_000


def symmetries(matrix: Table, *, same_labels: bool) -> list[Permutation]:
    """A group of symmetries of the matrix: all of them, unless that would cost too much.

    With `same_labels`, one permutation moves both rows and columns. Otherwise each permutes the
    m + n actions, rows first, and keeps each player's actions among themselves.

    >>> symmetries([[0, -1, 1], [1, 0, -1], [-1, 1, 0]], same_labels=True)
    [(0, 1, 2), (1, 2, 0), (2, 0, 1)]
    """
    rows = len(matrix)
    size = rows if same_labels else rows + len(matrix[0])
    group = {tuple(range(size))}
    if size > _MAX_ACTIONS:
        return list(group)
    finder = _Finder(matrix, same_labels)
    generators: list[Permutation] = []
    for point in reversed(range(size)):
        for image in range(point + 1, size):
            if any(known[point] == image for known in group):
                continue
            if found := finder.moving(point, image):
                generators.append(found)
                if not (larger := _generated(generators, _MAX_GROUP_CELLS // size)):
                    return sorted(group)
                group = larger
    return sorted(group)


class _Finder:
    """Backtracks for one symmetry at a time, within a fixed number of trials in all."""

    def __init__(self, matrix: Table, same_labels: bool) -> None:
        self._trials = _MAX_TRIALS
        self._links = matrix
        players = [0] * len(matrix)
        if not same_labels:
            rows, columns = len(matrix), len(matrix[0])
            self._links = [[0] * rows + list(row) for row in matrix]
            self._links += [[*column] + [0] * columns for column in zip(*matrix, strict=True)]
            players += [1] * columns
        kinds = [(player, sorted(row)) for player, row in zip(players, self._links, strict=True)]
        self._alike = {
            a: [b for b, k in enumerate(kinds) if k == kinds[a]] for a in range(len(kinds))
        }

    def moving(self, point: int, image: int) -> Permutation | None:
        """A symmetry that sends `point` to `image` and fixes every lower action."""
        options = {a: [a] if a < point else alike for a, alike in self._alike.items()}
        options[point] = [image] if image in options[point] else []
        found = self._assign(options)
        return None if found is None else tuple(found[a] for a in sorted(found))

    def _assign(self, options: dict[int, list[int]]) -> dict[int, int] | None:
        if not options:
            return {}
        links = self._links
        a = min(options, key=lambda action: len(options[action]))
        for b in options[a]:
            self._trials -= len(options)
            if self._trials < 0:
                return None
            if links[a][a] != links[b][b]:
                continue
            narrowed = {
                c: [
                    d
                    for d in images
                    if d != b and links[a][c] == links[b][d] and links[c][a] == links[d][b]
                ]
                for c, images in options.items()
                if c != a
            }
            if (rest := self._assign(narrowed)) is not None:
                return {a: b, **rest}
        return None


def _generated(generators: list[Permutation], limit: int) -> set[Permutation] | None:
    """The group that the generators span, or None if it has over `limit` members."""
    group, fresh = set(generators), list(generators)
    while fresh:
        member = fresh.pop()
        for generator in generators:
            if (product := tuple(member[a] for a in generator)) not in group:
                group.add(product)
                fresh.append(product)
        if len(group) > limit:
            return None
    return group
