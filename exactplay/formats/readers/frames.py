"""Data frames, and the mappings and records that pandas makes of them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeGuard

from exactplay.formats.reading import note
from exactplay.formats.tables.ambiguities import doubt_labels, doubt_long_form
from exactplay.formats.tables.cells import Grid, Row, is_label
from exactplay.formats.tables.labels import is_saved_index
from exactplay.support.errors import InputError, quote

_Record = Mapping[object, object]


class Frame(NamedTuple):
    """Rows of cells with their labels."""

    rows: Sequence[Sequence[object]]
    row_labels: Sequence[str] | None
    column_labels: Sequence[str]


def frame(
    rows: Sequence[Sequence[object]],
    index: Sequence[object] | None,
    columns: Sequence[object],
    keys: object = None,
) -> Frame:
    """A frame whose index is taken from its first columns, if they hold labels or are `keys`."""
    names = list(map(str, columns))
    while names[1:] and (
        is_saved_index(names[0])
        or keys == names[:1]
        or all(isinstance(row[0], str) and is_label(row[0]) for row in rows)
    ):
        rows, index, name = [row[1:] for row in rows], [row[0] for row in rows], names.pop(0)
        if len(set(map(str, index))) < len(index):
            raise InputError(
                f"the labels in {quote(name)} repeat; pivot a long format into a matrix"
            )
    if len(names) in (3, 4) and rows:
        doubt_long_form(Grid([Row(0, list(map(str, row))) for row in rows], column_labels=names))
    return Frame(rows, None if index is None else list(map(str, index)), names)


def saved_frame(source: object) -> Frame | None:
    """The frame in pandas' layouts `records`, `table` and `columns`, if this is one of them."""
    if _is_records(source):
        return frame(_values(source, range(1, len(source) + 1)), None, list(source[0]))
    if not isinstance(source, Mapping):
        return None
    if isinstance(schema := source.get("schema"), Mapping) and _is_records(
        data := source.get("data")
    ):
        rows = _values(data, range(1, len(data) + 1))
        return frame(rows, None, list(data[0]), schema.get("primaryKey"))
    if not _is_records(lines := list(source.values())):
        return None
    columns = _values(lines, list(map(quote, source)))
    if any(isinstance(cell, list | tuple | Mapping) for column in columns for cell in column):
        raise InputError(
            "the outer keys may name rows, columns or players; "
            'give lists of rows, as {"A": ..., "B": ...}'
        )
    found = frame(list(zip(*columns, strict=True)), list(lines[0]), list(source))
    note(
        "each outer key was read as a column, as pandas writes them by default; "
        "if they are rows, save with orient='split', or give a list of rows"
    )
    doubt_labels(found.row_labels or (), found.column_labels)
    return found


def _is_records(source: object) -> TypeGuard[Sequence[_Record]]:
    return isinstance(source, list) and bool(source) and all(isinstance(r, Mapping) for r in source)


def _values(records: Sequence[_Record], names: Sequence[object]) -> list[list[object]]:
    for name, record in zip(names, records, strict=True):
        if odd := record.keys() ^ records[0].keys():
            raise InputError(
                f"only one of the entries {names[0]} and {name} has the key "
                f"{quote(min(map(str, odd)))}"
            )
    return [[record[key] for key in records[0]] for record in records]
