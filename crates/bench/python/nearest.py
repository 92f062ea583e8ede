"""The top-k of the peers that measure one set after another."""

import heapq
import math


class Nearest:
    def __init__(self, k: int) -> None:
        self.k = k
        # The k-th least distance so far.
        self.limit = math.inf
        # Distances are negated, so that the farthest set is on top.
        self.heap: list[tuple[float, int]] = []

    def offer(self, row: int, distance: float) -> None:
        if distance >= self.limit:
            return
        heapq.heappush(self.heap, (-distance, int(row)))
        if len(self.heap) > self.k:
            heapq.heappop(self.heap)
        if len(self.heap) == self.k:
            self.limit = -self.heap[0][0]

    def rows(self) -> list[int]:
        return [row for _, row in self.heap]

    def distances(self) -> list[float]:
        """Ascending."""
        return sorted(-float(negated) for negated, _ in self.heap)
