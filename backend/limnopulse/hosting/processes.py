"""Child processes that are restarted when they die and end when their parent does."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import psutil

logger = logging.getLogger(__name__)

MOST_RESTARTS_A_MINUTE = 5
_POLL_S = 0.1
_PR_SET_PDEATHSIG = 1


class ServiceFailed(RuntimeError):
    """A process cannot be kept running. Its own output says why."""


class Child:
    """Has a process group of its own, so that the parent decides the order in which all stop."""

    def __init__(
        self,
        name: str,
        command: Sequence[str],
        stop_signal: signal.Signals,
        patience_s: float,
        **options: Any,
    ) -> None:
        self.name = name
        self._command = command
        self._stop_signal = stop_signal
        self._patience_s = patience_s
        self._options = options
        self._restarts: deque[float] = deque(maxlen=MOST_RESTARTS_A_MINUTE)
        self._process = self._start()

    def _start(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            self._command,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=end_with_parent(self._stop_signal),
            **self._options,
        )

    def keep_running(self) -> None:
        status = self._process.poll()
        if status is None:
            return
        self._kill_group()
        now = time.monotonic()
        if len(self._restarts) == MOST_RESTARTS_A_MINUTE and now - self._restarts[0] < 60:
            raise ServiceFailed(f"The {self.name} keeps stopping (status {status}).")
        logger.warning("The %s stopped (status %s); starting it again", self.name, status)
        time.sleep(len(self._restarts) / 2)
        self._restarts.append(now)
        self._process = self._start()

    def ask_to_stop(self) -> None:
        self._process.send_signal(self._stop_signal)

    def wait_until_stopped(self) -> None:
        """Kills what is left once patience runs out."""
        family = []
        with suppress(psutil.NoSuchProcess):
            if self._process.poll() is None:
                family = psutil.Process(self._process.pid).children(recursive=True)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(self._patience_s)
        self._kill_group()
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.wait()

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)


def watch(children: Sequence[Child], until: Callable[[], bool]) -> None:
    """Restart whatever dies, until the condition holds."""
    while not until():
        for child in children:
            child.keep_running()
        time.sleep(_POLL_S)


def stop_together(children: Sequence[Child]) -> None:
    for child in children:
        child.ask_to_stop()
    for child in children:
        child.wait_until_stopped()


def end_with_parent(stop_signal: signal.Signals) -> Callable[[], object] | None:
    """Linux can signal a child even when its parent is killed outright."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(stop_signal))
