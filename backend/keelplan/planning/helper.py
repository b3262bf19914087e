"""A crew's helper: it reads a prepared plan, then answers each chunk with its batch."""

import os
import sys
from contextlib import suppress

from keelplan.planning.crew import receive, send
from keelplan.planning.fast.warm_up import load_if_compiled
from keelplan.planning.packing import pack, unpack
from keelplan.planning.prepared import Prepared
from keelplan.planning.runs import simulate


def serve() -> None:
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
