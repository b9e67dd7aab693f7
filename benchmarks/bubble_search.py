"""How fast the bubble search is, beside a compiled scan of every field for each triple.

    python benchmarks/bubble_search.py [--dataset d12] [--max-index 1000] [--sample 2000]

The search runs in full, in an empty workspace, and its time includes computing the coefficients.
The scan is given its coefficients and is timed on a random sample of triples. The ratio is of CPU
time. The scan must also confirm the search's best triples, and its counts for random triples.
"""

import argparse
import os
import resource
import sys
import tempfile
import time
from dataclasses import replace

import numba
import numpy as np
import pandas as pd
from measuring import hardware
from tabulate import tabulate

from quadlearn.arithmetic import coefficients
from quadlearn.data import load_dataset
from quadlearn.resources import cores
from quadlearn.separability.search import Search, prepare_counter, search_triples

LEAST_RATIO = 100


@numba.njit
def scan(first: np.ndarray, second: np.ndarray, triples: np.ndarray) -> np.ndarray:
    """g_i, g_ij and g_j of each triple. Each class has a row of value ranks for each index."""
    counts = np.empty((len(triples), 3), dtype=np.int64)
    for at in range(len(triples)):
        seen = np.zeros((2, 16, 16, 16), dtype=np.bool_)
        for side, ranks in enumerate((first, second)):
            x, y, z = ranks[triples[at, 0]], ranks[triples[at, 1]], ranks[triples[at, 2]]
            for field in range(len(x)):
                seen[side, x[field], y[field], z[field]] = True
        counts[at] = seen[0].sum(), (seen[0] & seen[1]).sum(), seen[1].sum()
    return counts


def value_ranks(fields: pd.DataFrame, indices: np.ndarray) -> list[np.ndarray]:
    values = coefficients(fields["D"], indices).T.copy()
    for row in values:
        row[:] = ((np.bincount(row) > 0).cumsum() - 1)[row]
    return [values.compress(fields["h"] == h, axis=1) for h in np.unique(fields["h"])]


def confirm_random_triples(
    fields: pd.DataFrame, indices: np.ndarray, ranks: list[np.ndarray], sample: int
) -> None:
    random, counter = np.random.default_rng(1), prepare_counter(fields, indices)
    for column in random.integers(len(indices) - 2, size=8):
        pairs = np.transpose(np.triu_indices(len(indices) - column - 1, 1)) + column + 1
        drawn = random.integers(len(pairs), size=max(1, sample // 8))
        triples = np.column_stack([np.full(len(drawn), column), pairs[drawn]])
        np.testing.assert_array_equal(counter.counts_from(column).T[drawn], scan(*ranks, triples))


def measure(dataset: str, search: Search, sample: int) -> float:
    fields = load_dataset(dataset).fields
    search_triples(fields, replace(search, max_index=5))  # compile or load the kernels
    clock, cpu = time.perf_counter(), time.process_time()
    best, _ = search_triples(fields, search)
    clock, cpu = time.perf_counter() - clock, time.process_time() - cpu
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit

    ranks, counts = value_ranks(fields, search.indices), best[["g_i", "g_ij", "g_j"]]
    columns = np.ascontiguousarray(best[["l", "m", "n"]], dtype=np.int64) - 1
    np.testing.assert_array_equal(scan(*ranks, columns), counts)
    confirm_random_triples(fields, search.indices, ranks, sample)
    random = np.random.default_rng(0)
    triples = np.array([random.choice(search.max_index, 3, replace=False) for _ in range(sample)])
    start = time.process_time()
    scan(*ranks, triples)
    scanned, searched = (time.process_time() - start) / sample, cpu / search.triples

    rows = {
        "fields": f"{len(fields):,}",
        "triples": f"{search.triples:,}",
        f"search, seconds on {cores()} cores": f"{clock:,.1f}",
        "search, peak GB": f"{peak / 1e9:.2f}",
        "search, CPU ns a triple": f"{searched * 1e9:,.0f}",
        "scan, CPU ns a triple": f"{scanned * 1e9:,.0f}",
        "ratio": f"{scanned / searched:,.0f}",
    }
    headers = [f"{dataset} up to {search.max_index}", ""]
    print(hardware())
    print(tabulate(rows.items(), headers, tablefmt="github", disable_numparse=True))
    return scanned / searched


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--dataset", default="d12", help="a dataset of params.yaml")
    parser.add_argument("--max-index", type=int, default=1000)
    parser.add_argument("--sample", type=int, default=2000, help="triples given to the scan")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["QUADLEARN_HOME"] = home
        ratio = measure(arguments.dataset, Search(arguments.max_index), arguments.sample)
    if ratio < LEAST_RATIO:
        sys.exit(f"The ratio is below {LEAST_RATIO}.")


if __name__ == "__main__":
    main()
