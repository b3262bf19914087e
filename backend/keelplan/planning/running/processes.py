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

from keelplan.planning.simulation.batch import Batch
from keelplan.planning.simulation.chunks import next_chunks, simulate
from keelplan.planning.simulation.packing import pack, unpack
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import Watch

SIMULATING = "Simulating futures"
_POLL_SECONDS = 0.1
_LENGTH_BYTES = 8

_Simulator = Callable[[range], Batch]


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
            [sys.executable, "-P", "-m", __name__],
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


class SimulationPool:
    """`with SimulationPool(helpers) as pool`, then `pool.simulate_all` once."""

    def __init__(self, helpers: int) -> None:
        self.helpers = [_Helper() for _ in range(helpers)]
        self.threads = ThreadPoolExecutor(helpers + 1)
        self.ended = Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.ended.set()
        for helper in self.helpers:
            helper.process.kill()
        self.threads.shutdown()
        for helper in self.helpers:
            helper.close()

    def simulate_all(self, prepared: Prepared, watch: Watch) -> list[Batch]:
        """Every chunk that the plan needs, each by whoever is free first."""
        packed = pack(prepared) if self.helpers else b""
        idle: list[_Simulator] = [
            partial(simulate, prepared, watch=Watch(cancelled=self.ended.is_set))
        ]
        busy: dict[Future[Batch | bytes], tuple[_Simulator, range | None]] = {
            self.threads.submit(helper.ask, packed): (helper.simulate, None)
            for helper in self.helpers
        }
        batches: list[Batch] = []
        while chunks := next_chunks(prepared, batches):
            begun = {chunk for _, chunk in busy.values()}
            for chunk in [chunk for chunk in chunks if chunk not in begun][: len(idle)]:
                simulator = idle.pop()
                busy[self.threads.submit(simulator, chunk)] = simulator, chunk
            watch.report(SIMULATING, sum(len(b.runs) for b in batches) / prepared.options.runs)
            for future in wait(busy, _POLL_SECONDS, FIRST_COMPLETED).done:
                simulator, _ = busy.pop(future)
                with suppress(HelperLost):
                    if isinstance(answer := future.result(), Batch):
                        batches.append(answer)
                    idle.append(simulator)
        return batches


def serve() -> None:
    """A helper reads a prepared plan, then answers each chunk with its batch."""
    from keelplan.planning.running.warm_up import load_if_compiled  # Numba is slow to load

    # Solvers print on standard output, so the answers move to a descriptor of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    load_if_compiled()
    with answers, suppress(EOFError):
        prepared = unpack(receive(sys.stdin.buffer), Prepared)
        send(answers, b"")
        while True:
            send(answers, pack(simulate(prepared, unpack(receive(sys.stdin.buffer), range))))


if __name__ == "__main__":
    serve()
