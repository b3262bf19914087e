"""A child process that runs steps, seen from the worker.

Solvers run native code that no signal or timer interrupts, and may take all the memory. In a child
they can be killed at once, and their death is noticed by a worker that lives on.
"""

import json
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import IO

import psutil

from keelplan.service.jobs.claims import Claim


@dataclass(frozen=True, slots=True)
class Progress:
    fraction: float | None
    message: str


@dataclass(frozen=True, slots=True)
class Finished:
    """The step's outcome, good or bad, is in the database."""


@dataclass(frozen=True, slots=True)
class Died:
    exit_code: int


class RunnerProcess:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "keelplan_worker.runner"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self._process.stdin and self._process.stdout
        self._orders = self._process.stdin
        self._news: queue.SimpleQueue[Progress | Finished | Died] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def memory_bytes(self) -> int:
        with suppress(psutil.Error):
            return int(psutil.Process(self._process.pid).memory_info().rss)
        return 0

    def start(self, claim: Claim) -> None:
        # A broken pipe means that it has died, which `news` goes on to tell.
        with suppress(OSError):
            print(json.dumps(asdict(claim)), file=self._orders, flush=True)

    def news(self, timeout: float) -> Progress | Finished | Died | None:
        try:
            return self._news.get(timeout=timeout)
        except queue.Empty:
            return None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._orders.close()

    def _listen(self, replies: IO[str]) -> None:
        with replies, suppress(json.JSONDecodeError):  # Its last line may be cut short.
            for line in replies:
                reply = json.loads(line)
                self._news.put(Progress(**reply) if reply else Finished())
        self._news.put(Died(self._process.wait()))
