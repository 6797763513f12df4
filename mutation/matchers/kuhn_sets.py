"""Kuhn's algorithm on sets, in rounds that share their marks. It returns the right side's mates."""


def match(n_left: int, n_right: int, edges: list[tuple[int, int]]) -> list[int]:
    rows: list[set[int]] = [set() for _ in range(n_left)]
    for u, v in edges:
        rows[u].add(v)
    right_mate = [-1] * n_right
    is_matched = [False] * n_left
    seen: set[int] = set()

    def augment(u: int) -> bool:
        seen.add(u)
        for v in rows[u]:
            if right_mate[v] < 0 or (right_mate[v] not in seen and augment(right_mate[v])):
                right_mate[v] = u
                return True
        return False

    size, previous = 0, -1
    while size > previous and size < n_right:
        previous = size
        seen.clear()
        for u in range(n_left):
            if not is_matched[u] and augment(u):
                is_matched[u] = True
                size += 1
    return right_mate
