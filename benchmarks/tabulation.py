"""How fast fields are tabulated, beside PARI's quadclassunit on the same cores.

    python benchmarks/tabulation.py [--sample 2000] [--only PART ...] [--scale [MAX_D]]

PARI runs on one core, on a random sample of each range; the sample must agree with the table. The
kernels are timed alone, once loaded, by the CPU time of all their threads. The whole command runs
in an empty workspace, and is also timed by the clock, where PARI is credited with perfect scaling
to all cores. Set OMP_NUM_THREADS to use fewer cores.
"""

import argparse
import os
import tempfile
import time
from functools import partial
from pathlib import Path

import numba
import numpy as np
import pyarrow.parquet as pq
from cypari import pari
from measuring import QUADLEARN, hardware, measure, show

from quadlearn.arithmetic import invariants, is_fundamental, tabulate
from quadlearn.resources import cores

PAPER_LIMIT = 2 * 10**6
RANGES = {
    "D <= 2*10^6": (1, PAPER_LIMIT),
    "10^6 wide at 10^8": (10**8, 10**8 + 10**6),
    "10^6 wide at 10^10": (10**10, 10**10 + 10**6),
}
SCATTERED = {
    "scattered below 10^12": (0, 10**12),
    "scattered in the last tenth below 10^12": (9 * 10**11, 10**12),
}
SCALE_LIMITS = (10**6, 10**7, 10**8, 10**9)
PARTS = ("kernels", "command")
TURNS = 5


def pari_seconds(table: dict[str, np.ndarray], sample_size: int) -> float:
    """What PARI would take for the whole table on one core, from a sample that must agree."""
    count = len(table["D"])
    sample = np.random.default_rng(0).choice(count, min(sample_size, count), replace=False)
    # One call for the whole sample, so that PARI is not charged for Python's overhead.
    script = f"apply(quadclassunit, {table['D'][sample].tolist()})"
    start = time.process_time()
    groups = pari(script)
    seconds = time.process_time() - start
    np.testing.assert_array_equal(table["h"][sample], [int(group[0]) for group in groups])
    np.testing.assert_allclose(table["R"][sample], [float(g[3]) for g in groups], rtol=1e-10)
    return seconds / len(sample) * count


def scattered(low: int, high: int) -> np.ndarray:
    candidates = np.random.default_rng(0).integers(low, high, size=600)
    return candidates[is_fundamental(candidates)]


def compare_kernels(sample_size: int) -> list[list]:
    """The kernels and PARI take turns, so that a slow spell of the machine falls on both."""
    jobs = {name: partial(tabulate, *bounds) for name, bounds in RANGES.items()}
    jobs |= {name: partial(invariants, scattered(*bounds)) for name, bounds in SCATTERED.items()}
    tabulate(1, 1000), invariants([5])  # compile or load the kernels
    rows = []
    for name, job in jobs.items():
        turns = []
        for _ in range(TURNS):
            start = time.process_time()
            table = job()
            turns.append((time.process_time() - start, pari_seconds(table, sample_size)))
        count = len(table["D"])
        rows.append([name, count, *np.median(turns, axis=0) / count * 1e6, *ratios(turns)])
    return rows


def ratios(turns: list[tuple[float, float]]) -> np.ndarray:
    """The median, least and greatest of PARI's time over ours."""
    return np.quantile([peer / seconds for seconds, peer in turns], [0.5, 0, 1])


def run_command(max_D: int, compile_first: bool = False) -> tuple[int, float, float]:
    """Fields written, seconds and peak megabytes of `quadlearn fields` in an empty workspace."""
    with tempfile.TemporaryDirectory() as home:
        out = Path(home) / "fields.parquet"
        cold = {"NUMBA_CACHE_DIR": str(Path(home) / "kernels")} if compile_first else {}
        command = [*QUADLEARN, "fields", "--min", 1, "--max", max_D, "--out", out]
        seconds, peak = measure(command, home, **cold)
        return pq.read_metadata(out).num_rows, seconds, peak


def compare_command(sample_size: int) -> list[list]:
    table = tabulate(1, PAPER_LIMIT)
    rows = []
    for kernels, compile_first in ("cached", False), ("compiled on the way", True):
        turns: dict[str, list[tuple[float, float]]] = {"CPU time": [], "the clock": []}
        for _ in range(1 if compile_first else TURNS):
            start = children_cpu_seconds()
            seconds, peer = (
                run_command(PAPER_LIMIT, compile_first)[1],
                pari_seconds(table, sample_size),
            )
            turns["CPU time"].append((children_cpu_seconds() - start, peer))
            turns["the clock"].append((seconds, peer / cores()))
        rows += [
            [kernels, by, *np.median(each, axis=0), *ratios(each)] for by, each in turns.items()
        ]
    return rows


def children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--sample", type=int, default=2000, help="fields a range given to PARI")
    parser.add_argument("--only", nargs="*", choices=PARTS, default=PARTS, help="what to compare")
    parser.add_argument(
        "--scale",
        type=float,
        nargs="?",
        const=10**8,
        default=0,
        metavar="MAX_D",
        help="also run whole ranges up to this D: 1e8 if not given, and at most 1e9",
    )
    arguments = parser.parse_args()
    pari_version = ".".join(map(str, pari("version()")[:3]))
    print(f"{hardware()}, numba {numba.__version__}, PARI {pari_version}")

    spread = ["ratio", "least", "greatest"]
    if "kernels" in arguments.only:
        title = f"The kernels alone: CPU time for each field, median of {TURNS}"
        headers = ["range", "fields", "quadlearn, us", "PARI, us", *spread]
        formats = ["", "", ",.2f", ",.0f", *[",.1f"] * 3]
        show(title, compare_kernels(arguments.sample), headers, formats)

    if "command" in arguments.only:
        title = f"quadlearn fields --min 1 --max {PAPER_LIMIT}, median of {TURNS} when cached"
        headers = ["kernels", "by", "quadlearn, s", "PARI, s", *spread]
        show(title, compare_command(arguments.sample), headers, ["", "", ".2f", *[".0f"] * 4])

    if rows := [[limit, *run_command(limit)] for limit in SCALE_LIMITS if limit <= arguments.scale]:
        headers = ["D up to", "fields", "seconds", "peak MB"]
        show("quadlearn fields at scale", rows, headers, ["", "", ".1f", ",.0f"])


if __name__ == "__main__":
    main()
