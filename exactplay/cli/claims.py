"""`exactplay claims`."""

from typing import Annotated

from typer import Argument

from exactplay.claims.suite import find_claims, load_suite
from exactplay.cli import options as o
from exactplay.cli.output import DONE, print_fields, print_json, print_table


def command(
    claim: Annotated[str | None, Argument(metavar="[ID]", help="Show one claim in full.")] = None,
    suite: o.Suite = None,
    as_json: o.Json = False,
) -> int:
    """List the claims, with their sources and statements."""
    claims = find_claims(claim, suite) if claim else load_suite(suite).claims
    if as_json:
        fields = ("id", "source", "statement", "remark")
        entries = [
            {name: getattr(c, name) for name in fields} | {"hypotheses": c.hypotheses()}
            for c in claims
        ]
        print_json({"claims": entries})
    elif claim:
        (c,) = claims
        rows = [("id", c.id), ("source", c.source), ("given", "; ".join(c.hypotheses()))]
        rows += [("statement", c.statement), ("remark", c.remark or "")]
        print_fields(row for row in rows if row[1])
    else:
        print_table(
            ("claim", "source", "statement"), [(c.id, c.source, c.statement) for c in claims]
        )
    return DONE
