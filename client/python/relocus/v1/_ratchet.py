"""A search that is retried starts afresh. This keeps the caller's progress from going back."""

import math

from relocus.v1.service_pb2 import Progress


class Ratchet:
    def __init__(self) -> None:
        self._objective = math.inf
        self._bound = 0.0

    def admits(self, progress: Progress) -> bool:
        """Whether to show it. Its bound and gap become the best that any attempt has proven."""
        self._bound = progress.lower_bound = max(self._bound, progress.lower_bound)
        if not progress.HasField("objective"):
            return self._objective == math.inf
        if progress.objective > self._objective:
            return False
        self._objective = objective = progress.objective
        proven = max((objective - self._bound) / objective, 0) if objective > 0 else 0
        progress.gap = min(progress.gap, proven)
        return True
