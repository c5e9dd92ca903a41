"""Reads graphs as JSON lines of [nodes, pairs], and prints the block of each node.

A script of its own, since graph-tool usually lives in another Python than isalhg-ml.
"""

import json
import math
import sys

import graph_tool
import numpy as np
from graph_tool import inference

REFINEMENTS = 10

if __name__ == "__main__":
    for line in sys.stdin:
        # For each graph, so that its verdict does not depend on those before it.
        graph_tool.seed_rng(1)
        np.random.seed(1)
        nodes, pairs = json.loads(line)
        graph = graph_tool.Graph(directed=False)
        graph.add_vertex(nodes)
        graph.add_edge_list(pairs)
        state = inference.minimize_blockmodel_dl(graph)
        for _ in range(REFINEMENTS):
            state.multiflip_mcmc_sweep(beta=math.inf, niter=10)
        print(json.dumps(state.get_blocks().a.tolist()))
