"""How fast fields are tabulated, beside PARI's quadclassunit on the same cores.

    python benchmarks/tabulation.py [--sample 2000] [--scale]

PARI runs on one core, on a random sample of each range, and is credited with perfect scaling to all
cores; the sample must agree with the table. The tabulation is timed by the clock, on all cores,
with warm kernels. Commands run in an empty workspace. Set OMP_NUM_THREADS to use fewer cores.
"""

import argparse
import tempfile
import time
import timeit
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
SCALE_LIMITS = (10**6, 10**7, 10**8)
TURNS = 5


def pari_seconds(table: dict[str, np.ndarray], sample_size: int) -> float:
    """What PARI would take for the whole table on all cores, from a sample that must agree."""
    count = len(table["D"])
    sample = np.random.default_rng(0).choice(count, min(sample_size, count), replace=False)
    # One call for the whole sample, so that PARI is not charged for Python's overhead.
    script = f"apply(quadclassunit, {table['D'][sample].tolist()})"
    start = time.process_time()
    groups = pari(script)
    seconds = time.process_time() - start
    np.testing.assert_array_equal(table["h"][sample], [int(group[0]) for group in groups])
    np.testing.assert_allclose(table["R"][sample], [float(g[3]) for g in groups], rtol=1e-10)
    return seconds / len(sample) * count / cores()


def compare_kernels(sample_size: int) -> list[list]:
    candidates = np.random.default_rng(0).integers(10**12, size=600)
    scattered = candidates[is_fundamental(candidates)]
    jobs = {name: lambda bounds=bounds: tabulate(*bounds) for name, bounds in RANGES.items()}
    jobs["scattered below 10^12"] = lambda: invariants(scattered)
    tabulate(1, 1000), invariants([5])  # compile or load the kernels
    rows = []
    for name, job in jobs.items():
        start = time.perf_counter()
        table = job()
        seconds = time.perf_counter() - start
        if seconds < 2:  # short enough for one hiccup to matter: take the median of five
            seconds = float(np.median([seconds, *timeit.repeat(job, number=1, repeat=4)]))
        peer, count = pari_seconds(table, sample_size), len(table["D"])
        rows.append([name, count, seconds / count * 1e6, peer / count * 1e6, peer / seconds])
    return rows


def run_command(max_D: int, compile_first: bool = False) -> tuple[int, float, float]:
    """Fields written, seconds and peak megabytes of `quadlearn fields` in an empty workspace."""
    with tempfile.TemporaryDirectory() as home:
        out = Path(home) / "fields.parquet"
        cold = {"NUMBA_CACHE_DIR": str(Path(home) / "kernels")} if compile_first else {}
        command = [*QUADLEARN, "fields", "--min", 1, "--max", max_D, "--out", out]
        seconds, peak = measure(command, home, **cold)
        return pq.read_metadata(out).num_rows, seconds, peak


def compare_command(sample_size: int) -> list[list]:
    """The command and PARI take turns, so that a slow spell of the machine falls on both."""
    table = tabulate(1, PAPER_LIMIT)
    rows = []
    for kernels, compile_first in ("cached", False), ("compiled on the way", True):
        turns = [
            (run_command(PAPER_LIMIT, compile_first)[1], pari_seconds(table, sample_size))
            for _ in range(TURNS)
        ]
        ratios = [peer / seconds for seconds, peer in turns]
        rows.append([kernels, *np.median(turns, axis=0), *np.quantile(ratios, [0.5, 0, 1])])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--sample", type=int, default=2000, help="fields a range given to PARI")
    parser.add_argument("--scale", action="store_true", help="also run up to D = 10^8")
    arguments = parser.parse_args()
    pari_version = ".".join(map(str, pari("version()")[:3]))
    print(f"{hardware()}, numba {numba.__version__}, PARI {pari_version}")

    headers = ["range", "fields", "quadlearn, us", "PARI, us", "ratio"]
    rows = compare_kernels(arguments.sample)
    show("Time for each field", rows, headers, ["", "", ",.2f", ",.0f", ",.1f"])

    title = f"quadlearn fields --min 1 --max {PAPER_LIMIT}, median of {TURNS}"
    headers = ["kernels", "quadlearn, s", "PARI, s", "ratio", "least", "greatest"]
    show(title, compare_command(arguments.sample), headers, ["", ".2f", *[".0f"] * 4])

    if arguments.scale:
        rows = [[limit, *run_command(limit)] for limit in SCALE_LIMITS]
        headers = ["D up to", "fields", "seconds", "peak MB"]
        show("quadlearn fields at scale", rows, headers, ["", "", ".1f", ",.0f"])


if __name__ == "__main__":
    main()
