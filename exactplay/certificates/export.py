"""The verifier as one file that runs alone."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

from exactplay.certificates import verifier

_ENDING = '\n\nif __name__ == "__main__":\n    sys.exit(main(sys.argv[1:]))\n'


def verifier_source() -> str:
    """Its modules in the order of their imports, with those imports taken out."""
    imports: set[str] = set()
    bodies, needs = {}, {}
    for path in sorted(Path(verifier.__file__).parent.glob("[a-z]*.py")):
        source = path.read_text(encoding="utf-8")
        tree = ast.parse(source)
        heads = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
        ours = {node: getattr(node, "module", "") for node in heads}
        ours = {node: name for node, name in ours.items() if name.startswith(verifier.__name__)}
        needs[path.stem] = sorted(name.rpartition(".")[2] for name in ours.values())
        imports |= {ast.unparse(node) for node in heads if node not in ours}
        body = "\n".join(source.splitlines()[heads[-1].end_lineno :]).strip()
        about = "\n".join(f"# {line}".strip() for line in str(ast.get_docstring(tree)).splitlines())
        bodies[path.stem] = f"{about}\n\n{body}\n"
    parts = [bodies[name] for name in TopologicalSorter(needs).static_order()]
    head = f'"""{verifier.__doc__}"""\n\n' + "\n".join(sorted(imports)) + "\n"
    return "\n\n".join([head, *parts]) + _ENDING
