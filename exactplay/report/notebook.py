"""A result as a notebook shows it: a table, then the claim and its proof, typeset."""

from exactplay.claims.result import Result
from exactplay.report.document import Block, Formula
from exactplay.report.page import body
from exactplay.report.proof import written_proof
from exactplay.support.display import NO_MATHJAX, html_table


def result_html(result: Result) -> str:
    """The result, with all of a user's text escaped."""
    rows = result._summary()
    blocks: list[Block] = [Formula(result.claim.latex)] if result.claim.latex else []
    if result.theorem:
        rows = [row for row in rows if row[0] not in ("proof", "")]
        blocks += written_proof(result.theorem)
    return f"{html_table(rows)}<div {NO_MATHJAX}>{body(blocks)}</div>"
