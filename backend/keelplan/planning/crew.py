"""Sharing chunks between this process and helpers, each a Python process of its own.

Helpers are started before there is work for them, so that they load while the first year is solved.
They are plain subprocesses: `multiprocessing` would run the caller's script again on some systems,
and is refused inside a Celery worker.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from threading import Event
from typing import IO, Self

from keelplan.planning.batch import Batch
from keelplan.planning.chunks import next_chunks
from keelplan.planning.packing import pack, unpack
from keelplan.planning.prepared import Prepared
from keelplan.planning.runs import simulate
from keelplan.planning.watch import Watch

SIMULATING = "Simulating futures"
_POLL_SECONDS = 0.1
_LENGTH_BYTES = 8

_Hand = Callable[[range], Batch]


class HelperLost(Exception):
    """A helper ended early. Its chunk goes to another."""


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES) + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    header = pipe.read(_LENGTH_BYTES)
    message = pipe.read(length := int.from_bytes(header))
    if len(header) < _LENGTH_BYTES or len(message) < length:
        raise EOFError
    return message


class _Helper:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "keelplan.planning.helper"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a fault that matters recurs when its chunk is redone here
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )

    def ask(self, message: bytes) -> bytes:
        assert self.process.stdin and self.process.stdout
        try:
            send(self.process.stdin, message)
            return receive(self.process.stdout)
        except (OSError, EOFError) as error:
            raise HelperLost from error

    def simulate(self, runs: range) -> Batch:
        return unpack(self.ask(pack(runs)), Batch)

    def close(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


class Crew:
    """`with Crew(helpers) as crew`, then `crew.simulate_all` once."""

    def __init__(self, helpers: int) -> None:
        self.helpers = [_Helper() for _ in range(helpers)]
        self.pool = ThreadPoolExecutor(helpers + 1)
        self.ended = Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.ended.set()
        for helper in self.helpers:
            helper.process.kill()
        self.pool.shutdown()
        for helper in self.helpers:
            helper.close()

    def simulate_all(self, prepared: Prepared, watch: Watch) -> list[Batch]:
        """Every chunk that the plan needs, each by whoever is free first."""
        packed = pack(prepared) if self.helpers else b""
        idle: list[_Hand] = [partial(simulate, prepared, watch=Watch(cancelled=self.ended.is_set))]
        busy: dict[Future[Batch | bytes], tuple[_Hand, range | None]] = {
            self.pool.submit(helper.ask, packed): (helper.simulate, None) for helper in self.helpers
        }
        batches: list[Batch] = []
        while chunks := next_chunks(prepared, batches):
            begun = {chunk for _, chunk in busy.values()}
            for chunk in [chunk for chunk in chunks if chunk not in begun][: len(idle)]:
                hand = idle.pop()
                busy[self.pool.submit(hand, chunk)] = hand, chunk
            watch.report(SIMULATING, sum(len(b.runs) for b in batches) / prepared.options.runs)
            for future in wait(busy, _POLL_SECONDS, FIRST_COMPLETED).done:
                hand, _ = busy.pop(future)
                with suppress(HelperLost):
                    if isinstance(answer := future.result(), Batch):
                        batches.append(answer)
                    idle.append(hand)
        return batches
