"""Hopcroft-Karp on typed arrays, with an explicit stack. It removes repeated edges, and returns the left mates."""

from array import array


def match(n_left: int, n_right: int, edges: list[tuple[int, int]]) -> list[int]:
    distinct = {v * n_left + u: (u, v) for u, v in edges}
    rows = [array("i") for _ in range(n_left)]
    for u, v in distinct.values():
        rows[u].append(v)
    left_mate = array("i", [-1] * n_left)
    right_mate = array("i", [-1] * n_right)
    while True:
        roots = [u for u in range(n_left) if left_mate[u] < 0]
        depth = array("i", [-1] * n_left)
        for u in roots:
            depth[u] = 0
        queue = list(roots)
        reached = False
        for u in queue:
            for v in rows[u]:
                if right_mate[v] < 0:
                    reached = True
                elif depth[right_mate[v]] < 0:
                    depth[right_mate[v]] = depth[u] + 1
                    queue.append(right_mate[v])
        if not reached:
            return list(left_mate)
        cursor = array("i", [0] * n_left)
        for root in roots:
            path = [root]
            while path:
                u = path[-1]
                if cursor[u] == len(rows[u]):
                    path.pop()
                    continue
                mate = right_mate[rows[u][cursor[u]]]
                cursor[u] += 1
                if mate < 0:
                    break
                if depth[mate] == depth[u] + 1:
                    path.append(mate)
            for u in path:
                v = rows[u][cursor[u] - 1]
                left_mate[u] = v
                right_mate[v] = u
