"""Every benchmark, printed as the Markdown of the performance page: `python tests/benchmarks`."""

import platform
import re
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import classic
import modern
import scaling
import search
from measure import duration, figure, require_same

from exactplay.support.workers import all_cores


def hardware():
    details = Path("/proc/cpuinfo")
    model = details.exists() and re.search(r"model name\s*: (.*)", details.read_text())
    processor = model[1] if model else platform.machine()
    tools = ", ".join(f"{name} {version(name)}" for name in ("gmpy2", "nashpy", "numpy"))
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"Measured on {all_cores()} cores of {processor}, {system}, {tools}."


def search_rows():
    results = search.timings()
    for name, result in results.items():
        plain = results.get(f"plain {name}")
        if plain:
            require_same(name, result["regret"], plain["regret"])
        ratio = figure(plain["seconds"] / result["seconds"]) if plain else ""
        counts = [str(result["regret"]), f"{result['states']:,}"]
        yield [name, *counts, duration(result["seconds"]), f"{result['megabytes']:.0f} MB", ratio]


def print_table(title, header, rows):
    print(f"\n### {title}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(cells)} |", flush=True)


def main():
    print(hardware(), flush=True)
    # A child's peak memory starts from its parent's, so these go before NumPy is loaded.
    horizons, searches = list(scaling.horizon_rows()), list(search_rows())
    print_table("FP and GD", classic.HEADER, classic.rows())
    print_table("Modern rules", modern.HEADER, modern.rows())
    with TemporaryDirectory() as folder:
        print_table("A proof", modern.PROOF_HEADER, modern.proof_rows(folder))
    print_table("Growth with T", scaling.HORIZON_HEADER, horizons)
    print_table("Growth with n", scaling.SIZE_HEADER, scaling.size_rows())
    print_table("Sweeps on two cores", scaling.SWEEP_HEADER, scaling.sweep_rows())
    header = ["search", "regret", "states", "time", "peak memory", "times as fast as plain"]
    print_table("Tiebreak search", header, searches)


if __name__ == "__main__":
    main()
