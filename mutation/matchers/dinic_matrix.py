"""Dinic's maximum flow on a NumPy matrix of capacities. It returns only the size."""

import numpy as np


def match(n_left: int, n_right: int, edges: list[tuple[int, int]]) -> int:
    sink = n_left + n_right + 1
    capacity = np.zeros((sink + 1, sink + 1), bool)
    capacity[0, 1 : n_left + 1] = True
    capacity[n_left + 1 : sink, sink] = True
    for u, v in edges:
        capacity[u + 1, n_left + v + 1] = True
    level = np.zeros(sink + 1, np.int32)

    def push(u: int) -> bool:
        if u == sink:
            return True
        for v in (capacity[u] & (level == level[u] + 1)).nonzero()[0].tolist():
            if push(v):
                capacity[u, v] = False
                capacity[v, u] = True
                return True
        level[u] = -1
        return False

    size = 0
    while True:
        level[:] = 0
        level[0] = 1
        queue = [0]
        for u in queue:
            reached = (capacity[u] & (level == 0)).nonzero()[0]
            level[reached] = level[u] + 1
            queue.extend(reached.tolist())
        if level[sink] == 0:
            return size
        while push(0):
            size += 1
