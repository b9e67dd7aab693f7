"""How fast imaginary class numbers and class groups are, beside PARI on the same cores.

    python benchmarks/class_groups.py [--sample 2000] [--scale]

Both sides are timed in CPU seconds, so PARI, which runs on one core, is credited with perfect
scaling. It gets a random sample of each range, which must agree with our answers. Our time for a
class group includes that of the field table, since quadclassunit starts from D alone.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from typing import TypeVar

import numba
import numpy as np
from cypari import pari
from measuring import hardware, measure, show

from quadlearn.arithmetic import Kind, class_groups, tabulate

Result = TypeVar("Result")

KINDS: tuple[Kind, ...] = ("real", "imaginary")
RANGES = {
    "up to 10^7": (1, 10**7),
    "10^6 wide at 10^8": (10**8 - 10**6, 10**8),
    "10^5 wide at 10^10": (10**10 - 10**5, 10**10),
    "10^3 wide at 10^12": (10**12 - 10**3, 10**12),
}
# A shard at a time, as every command goes through a range.
SWEEP = """
import sys
from quadlearn.arithmetic import class_groups, tabulate
for low in range(1, int(sys.argv[2]), 10**6):
    class_groups(tabulate(low, low + 10**6 - 1, sys.argv[1]))
"""


def timed(work: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def compare(kind: Kind, name: str, sample_size: int) -> list[list]:
    table, table_seconds = timed(tabulate, *RANGES[name], kind)
    groups, group_seconds = timed(class_groups, table)
    count = len(groups)
    sample = np.random.default_rng(0).choice(count, min(sample_size, count), replace=False)

    def row(what: str, seconds: float, function: str, ours: list) -> list:
        # One call for the whole sample, so that PARI is not charged for Python's overhead.
        theirs, peer = timed(pari, f"apply(D -> {function}, {table['D'][sample].tolist()})")
        if theirs != pari(str(ours)):
            sys.exit(f"PARI's {function} differs on {kind} fields, {name}.")
        each, peer_each = seconds / count * 1e6, peer / len(sample) * 1e6
        return [f"{kind} {what}", name, count, each, peer_each, peer_each / each]

    descending = [[n for n in group[::-1] if n] for group in groups[sample].tolist()]
    rows = [row("group", table_seconds + group_seconds, "quadclassunit(D).cyc", descending)]
    if kind == "imaginary":
        rows.append(row("h", table_seconds, "qfbclassno(D)", table["h"][sample].tolist()))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--sample", type=int, default=2000, help="fields a range given to PARI")
    parser.add_argument("--scale", action="store_true", help="measure memory up to |D| = 10^8")
    arguments = parser.parse_args()
    pari_version = ".".join(map(str, pari("version()")[:3]))
    print(f"{hardware()}, numba {numba.__version__}, PARI {pari_version}")
    for kind in KINDS:  # compile or load the kernels
        class_groups(tabulate(1, 1000, kind)), tabulate(10**6, 10**6 + 10, kind)

    rows = [row for k in KINDS for name in RANGES for row in compare(k, name, arguments.sample)]
    headers = ["quantity", "range", "fields", "quadlearn, us", "PARI, us", "ratio"]
    rows.sort(key=lambda row: row[0], reverse=True)
    show("CPU time for each field", rows, headers, ["", "", "", ",.2f", ",.0f", ",.1f"])

    limits = [10**6, 10**7, *[10**8] * arguments.scale]
    with tempfile.TemporaryDirectory() as home:
        rows = [
            [limit, *(measure([sys.executable, "-c", SWEEP, k, limit], home)[1] for k in KINDS)]
            for limit in limits
        ]
    show("Peak MB for every class group", rows, ["up to", *KINDS], ["", ",.0f", ",.0f"])


if __name__ == "__main__":
    main()
