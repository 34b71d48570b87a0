"""The choice among a client's addresses, and when to try again, as in client/replicas.cc."""

import math
import random
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from relocus.v1._errors import CallError, cancelled, is_down, worth_retrying

FIRST_WAIT = 0.025
LONGEST_WAIT = 1.0
SHUNNING = 1.0
# Callers that were refused together must not all come back together.
JITTER = (0.5, 1.5)

Answer = TypeVar("Answer")


@dataclass
class _State:
    calls: int = 0
    last_turn: int = 0
    shunned_until: float = -math.inf


class Replicas:
    """Thread-safe. Times are in seconds, on the clock `now`."""

    def __init__(self, count: int, closed: threading.Event,
                 now: Callable[[], float] = time.monotonic) -> None:
        self._states = [_State() for _ in range(count)]
        self._turns = 0
        self._lock = threading.Lock()
        self._closed = closed
        self._now = now

    def call(self, patience: float, deadline: float,
             attempt: Callable[[int], Answer | CallError]) -> Answer:
        """Tries the least busy replica that has not just failed, and then each of the others.

        Between such rounds it waits ever longer, for `patience` in all. It raises the last
        failure, unless that only says that a replica is down and another gave a reason.
        """
        wait = FIRST_WAIT
        while True:
            failures: list[CallError] = []
            untried = list(range(len(self._states)))
            while untried:
                result = self._try_one(untried, attempt)
                if not isinstance(result, CallError):
                    return result
                if not worth_retrying(result):
                    raise result
                failures.append(result)
            # The system's dice leave the caller's seeded ones alone, and differ after a fork.
            pause = min(wait * random.SystemRandom().uniform(*JITTER), patience)
            if pause <= 0 or self._now() + pause >= deadline:
                raise next((error for error in failures if not is_down(error)), failures[-1])
            patience -= pause
            if self._closed.wait(pause):
                raise cancelled()
            wait = min(2 * wait, LONGEST_WAIT)

    def _try_one(self, untried: list[int],
                 attempt: Callable[[int], Answer | CallError]) -> Answer | CallError:
        now = self._now()

        def rank(replica: int) -> tuple[bool, int, int]:
            state = self._states[replica]
            return state.shunned_until > now, state.calls, state.last_turn

        with self._lock:
            best = min(untried, key=rank)
            untried.remove(best)
            chosen = self._states[best]
            self._turns += 1
            chosen.last_turn = self._turns
            chosen.calls += 1
        result = None
        try:
            result = attempt(best)
            return result
        finally:  # The caller's progress handler may raise.
            with self._lock:
                chosen.calls -= 1
                if isinstance(result, CallError) and worth_retrying(result):
                    chosen.shunned_until = self._now() + SHUNNING
