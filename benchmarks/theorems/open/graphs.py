"""All connected graphs on 3 to 7 vertices, and every eighth on 8, in the order of nauty's geng."""

import shutil
import subprocess
import sys
from itertools import combinations, count

import networkx as nx
import numpy as np

DIGITS = 11  # later ones depend on the linear algebra library


def connected_graphs(vertices: int) -> list[nx.Graph]:
    geng = shutil.which("nauty-geng") or shutil.which("geng")
    if not geng:
        sys.exit("geng is missing. Install nauty (Debian: nauty).")
    codes = subprocess.check_output([geng, "-cq", str(vertices)]).split()
    return [nx.from_graph6_bytes(code) for code in codes[:: 8 if vertices == 8 else 1]]


def clique_number(graph: nx.Graph) -> int:
    return max(map(len, nx.find_cliques(graph)))


def chromatic_number(graph: nx.Graph) -> int:
    def can_finish(colours: list[int], palette: int) -> bool:
        """Whether the colours of the first vertices extend to all."""
        vertex = len(colours)
        if vertex == len(graph):
            return True
        taken = {colours[other] for other in graph[vertex] if other < vertex}
        worth_trying = range(min(palette, len(set(colours)) + 1))  # unused colours are all alike
        return any(can_finish([*colours, c], palette) for c in worth_trying if c not in taken)

    return next(palette for palette in count(1) if can_finish([], palette))


def domination_number(graph: nx.Graph) -> int:
    subsets = (subset for size in count(1) for subset in combinations(graph, size))
    return next(len(subset) for subset in subsets if nx.is_dominating_set(graph, subset))


def row(graph: nx.Graph) -> dict[str, object]:
    adjacency, distances = nx.to_numpy_array(graph), nx.floyd_warshall_numpy(graph)
    degrees, eccentricities = adjacency.sum(axis=1), distances.max(axis=1)
    spectrum = np.linalg.eigvalsh(adjacency)
    laplacian_spectrum = np.linalg.eigvalsh(np.diag(degrees) - adjacency)
    return {
        "vertices": len(graph),
        "edges": graph.number_of_edges(),
        "min_degree": int(degrees.min()),
        "max_degree": int(degrees.max()),
        "diameter": int(eccentricities.max()),
        "radius": int(eccentricities.min()),
        "girth": "" if nx.is_tree(graph) else nx.girth(graph),
        "clique": clique_number(graph),
        "chromatic": chromatic_number(graph),
        "independence": clique_number(nx.complement(graph)),
        "matching": len(nx.max_weight_matching(graph)),
        "domination": domination_number(graph),
        "vertex_connectivity": nx.node_connectivity(graph),
        "edge_connectivity": nx.edge_connectivity(graph),
        "triangles": sum(nx.triangles(graph).values()) // 3,
        "spanning_trees": round(np.prod(laplacian_spectrum[1:]) / len(graph)),
        "wiener": int(distances.sum() / 2),
        "spectral_radius": round(spectrum[-1], DIGITS),
        "least_eigenvalue": round(spectrum[0], DIGITS),
        "algebraic_connectivity": round(laplacian_spectrum[1], DIGITS),
        "energy": round(abs(spectrum).sum(), DIGITS),
        "bipartite": int(nx.is_bipartite(graph)),
        "planar": int(nx.is_planar(graph)),
    }


if __name__ == "__main__":
    rows = [row(graph) for vertices in range(3, 9) for graph in connected_graphs(vertices)]
    print(*rows[0], sep=",")
    for each in rows:
        print(*each.values(), sep=",")
