"""The few triples worth keeping: those of least cost, and those on the frontier.

A triple that misses the shortlist of some of the triples misses that of all. So the search can
shortlist each batch, append it to what it holds, and shortlist again.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from quadlearn.separability.bubbles import cost

COLUMNS = ["l", "m", "n", "g_i", "g_ij", "g_j"]
# With a handful of fields nearly all triples tie, which no memory or CSV file would hold.
MOST_TIES = 1_000_000


@dataclass(frozen=True)
class Shortlist:
    """Keeps the `top` triples of least cost and, for each count of pure i bubbles up to
    `max_pure`, those with the most pure j bubbles. Triples always come in index order."""

    top: int
    max_pure: int

    def positions(self, counts: np.ndarray) -> np.ndarray:
        """Which triples to keep, ascending, given their g_i, g_ij and g_j as three rows."""
        return np.union1d(self._cheapest(cost(*counts)), self._on_frontier(counts))

    def best(self, triples: np.ndarray) -> pd.DataFrame:
        """`triples` has a row for each of COLUMNS."""
        costs = cost(*triples[3:])
        table = pd.DataFrame(triples.T, columns=COLUMNS).assign(cost=costs)
        return table.sort_values("cost", kind="stable", ignore_index=True).head(self.top)

    def frontier(self, triples: np.ndarray) -> pd.DataFrame:
        table = pd.DataFrame(triples.T[self._on_frontier(triples[3:])], columns=COLUMNS)
        pure = {f"pure_{h}": table[f"g_{h}"] - table["g_ij"] for h in "ij"}
        return pd.DataFrame(pure).join(table[["l", "m", "n"]])

    def _cheapest(self, costs: np.ndarray) -> np.ndarray:
        if len(costs) <= self.top:
            return np.arange(len(costs))
        dearest = np.partition(costs, self.top - 1)[self.top - 1]
        cheaper = np.flatnonzero(costs < dearest)
        return np.append(cheaper, np.flatnonzero(costs == dearest)[: self.top - len(cheaper)])

    def _on_frontier(self, counts: np.ndarray) -> np.ndarray:
        g_i, g_ij, g_j = counts
        pure_i, pure_j = g_i - g_ij, g_j - g_ij
        most = np.zeros(pure_i.max() + 1, dtype=pure_j.dtype)
        np.maximum.at(most, pure_i, pure_j)
        leaders = np.flatnonzero(pure_j == most[pure_i])
        levels = range(min(self.max_pure + 1, len(most)))
        return np.concatenate([leaders[pure_i[leaders] == level][:MOST_TIES] for level in levels])
