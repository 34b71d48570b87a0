"""Runs the program that the package carries, and passes on what it has to say."""

import contextlib
import dataclasses
import os
import pathlib
import re
import select
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Sequence

import tqdm

from relocus._bin import PROGRAM, environment
from relocus._errors import BadInputError, Error, NoPlanError, PlanWarning, UnreachableError
from relocus._flags import KEYWORDS
from relocus._libraries import PACKAGES
from relocus._wording import reworded

_PACKAGE = pathlib.Path(__file__).parent
_ERRORS: dict[int, type[Error]] = {2: BadInputError, 3: NoPlanError, 4: UnreachableError}
_IDLE_ZONE = "warning: --time-zone is not used"
_TICK = 0.2
_SECONDS_WITHOUT_BAR = 1.0


def warn(message: str) -> None:
    """At the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and _PACKAGE in pathlib.Path(frame.f_code.co_filename).parents:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PlanWarning, stacklevel=level)


class _Meter(tqdm.tqdm):  # type: ignore[type-arg]
    """tqdm's own lock is one between processes, for which Python 3.14 starts one that stays."""

    _lock = threading.RLock()
    monitor_interval = 0


class _Bar:
    """It fills as the time limit is used, or in a sweep as each k is done. Quick work has none."""

    def __init__(self, command: str, quiet: bool) -> None:
        self._bar = _Meter(desc=command, total=1, disable=quiet, leave=False, miniters=0,
                           delay=_SECONDS_WITHOUT_BAR,
                           bar_format="{desc}: |{bar:20}| {elapsed}{postfix}")
        self._limit: tuple[float, float] | None = None  # When the search began, and its seconds.
        self._done = 0.0
        self._state = ["reading", ""]

    def takes(self, line: str) -> bool:
        """Whether the line of stderr tells of progress."""
        if found := re.fullmatch(r"progress: (\S+) seconds", line):
            self._limit = time.monotonic(), float(found[1])
            self._state[0] = f"for at most {found[1]} s"
        elif found := re.fullmatch(r"progress: ((\d+) of (\d+))", line):
            self._done, self._state[0] = int(found[2]) / int(found[3]), found[1]
        elif found := re.fullmatch(r" *[\d.]+ +(\S+) +\S+ +(\S+%) +\S+", line):
            self._state[1] = f"cost {found[1]}, gap {found[2]}"
        return bool(found or re.match(" +seconds +best cost", line))

    def stopping(self) -> None:
        self._state[0] = "stopping"

    def tick(self) -> None:
        if self._limit:
            self._done = min((time.monotonic() - self._limit[0]) / max(self._limit[1], _TICK), 1)
        self._bar.set_postfix_str(", ".join(filter(None, self._state)), refresh=False)
        self._bar.update(self._done - self._bar.n)

    def close(self) -> None:
        self._bar.close()


@dataclasses.dataclass
class Run:
    """A run of a command whose files are in the `folder`."""

    command: str
    folder: pathlib.Path
    code: int = 0
    interrupted: bool = False
    printed: str = ""  # On stdout.
    _said: list[str] = dataclasses.field(default_factory=list)  # On stderr, but for the progress.
    _unread: bytes = b""

    def plain(self, text: str) -> str:
        """A message, with the arguments that the user has typed for the flags and files."""
        text = re.sub(re.escape(f"{self.folder}/") + r"(plan/(\w+/)?)?", "", text)
        return reworded(text, self.command, KEYWORDS)

    def start(self, words: Sequence[str], quiet: bool) -> None:
        """Returns when the process has ended. An interrupt stops its search; a second ends it."""
        output = self.folder / "printed"
        with output.open("wb") as stdout, contextlib.closing(_Bar(self.command, quiet)) as bar:
            try:
                # In a session of its own it gets no Ctrl-C from the terminal, beside ours.
                process = subprocess.Popen(
                    [PROGRAM, f"--python={self.folder / 'plan'}", self.command, *words],
                    stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE,
                    env=environment(), start_new_session=True)
            except OSError as error:
                raise Error(f"the relocus program cannot be started: {error}") from None
            try:
                try:
                    self._follow(process, bar)
                except KeyboardInterrupt:
                    self.interrupted = True
                    process.send_signal(signal.SIGINT)
                    bar.stopping()
                    self._follow(process, bar)
            finally:
                with process:
                    process.kill()
        self.code = process.returncode
        self.printed = output.read_text("utf-8", "replace")

    def _follow(self, process: "subprocess.Popen[bytes]", bar: _Bar) -> None:
        assert process.stderr
        waiting = select.poll()
        waiting.register(process.stderr, select.POLLIN)
        while True:
            if waiting.poll(1000 * _TICK):
                if not (more := os.read(process.stderr.fileno(), 1 << 16)):
                    break
                *lines, self._unread = (self._unread + more).split(b"\n")
                texts = (line.decode(errors="replace") for line in lines)
                self._said += (text for text in texts if not bar.takes(text))
            bar.tick()
        process.wait()

    def pass_on_warnings(self, own_zone: bool) -> None:
        """A zone that is not the user's `own` was found in a column, which may have had no use."""
        for line in dict.fromkeys(self._said):
            if line.startswith("warning: ") and (own_zone or _IDLE_ZONE not in line):
                warn(self.plain(line.removeprefix("warning: ")))

    def failure(self) -> BaseException:
        """For a run that has no answer."""
        if self.interrupted:
            return KeyboardInterrupt()
        reasons = [line.removeprefix("relocus: ") for line in self._said
                   if line.startswith("relocus: ")]
        if reasons:
            return _ERRORS.get(self.code, Error)(self.plain(reasons[-1]))
        said = "\n".join(self._said[-5:])
        if "error while loading shared libraries" in said:
            return Error(f"{said}\nOn Debian 12: apt install {' '.join(PACKAGES)}")
        if self.code == -signal.SIGKILL:
            return Error("the relocus program was killed, perhaps for want of memory")
        return Error(f"the relocus program ended with code {self.code}: {said or self.printed}")
