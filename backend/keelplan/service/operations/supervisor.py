"""Runs the processes of `keelplan serve`, restarts those that die, and stops them all together."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil

from keelplan.service.logs import get_log

log = get_log(__name__)

SUPERVISOR_VARIABLE = "KEELPLAN_SUPERVISOR_PID"
GRACE_SECONDS = 8.0
LONGEST_PAUSE_SECONDS = 10.0
STEADY_SECONDS = 60.0


@dataclass
class Child:
    name: str
    arguments: Sequence[str]
    """To the Python interpreter."""
    process: subprocess.Popen[bytes] | None = None
    started: float = 0.0
    pause: float = 0.0
    restart_at: float = 0.0

    def keep_running(self) -> None:
        now = time.monotonic()
        if self.process and (code := self.process.poll()) is not None:
            steady = now - self.started > STEADY_SECONDS
            self.pause = 0.0 if steady else min(2 * self.pause + 0.5, LONGEST_PAUSE_SECONDS)
            self.process, self.restart_at = None, now + self.pause
            log.warning("process ended and will be restarted", name=self.name, exit_code=code)
        if self.process is None and now >= self.restart_at:
            self.process, self.started = start_python(self.arguments), now


def start_python(arguments: Sequence[str]) -> subprocess.Popen[bytes]:
    """Start a Python process that can follow this one out: see `exit_with_supervisor`."""
    # -P keeps the working folder, which may hold anything, off the module path.
    return subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.DEVNULL,
        env={**os.environ, SUPERVISOR_VARIABLE: str(os.getpid())},
    )


def on_stop_signal(action: Callable[[], None]) -> None:
    """On Ctrl-C, a service manager's request, or a closed terminal (unless under nohup)."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, lambda *_: action())


def stop_signal() -> threading.Event:
    stopping = threading.Event()
    on_stop_signal(stopping.set)
    return stopping


def supervise(children: Sequence[Child], stopping: threading.Event) -> None:
    try:
        while not stopping.is_set():
            for child in children:
                child.keep_running()
            time.sleep(0.1)
    finally:
        stop([child.process for child in children if child.process])


def stop(processes: Sequence[subprocess.Popen[bytes]]) -> None:
    """Ask each to stop, and after a grace kill whatever is left of them and their children."""
    descendants = psutil.Process().children(recursive=True)
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(deadline - time.monotonic(), 0))
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()


def exit_with_supervisor() -> None:
    """Stop this process if the one that started it is killed outright, and so cannot stop it."""
    if pid := os.environ.pop(SUPERVISOR_VARIABLE, None):
        threading.Thread(target=_follow, args=(int(pid),), daemon=True).start()


def _follow(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        supervisor = psutil.Process(pid)
        while supervisor.is_running() and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os._exit(1)
