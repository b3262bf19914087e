"""How a plan is worked out, as opposed to what is planned."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

from keelplan.notices import Notice, refuse_if_any

Method = Literal["auto", "fast", "paper"]
MAX_RUNS = 100_000
MAX_SEED = 2**63 - 1


@dataclass(frozen=True, slots=True)
class Options:
    runs: int = 100
    """Futures to simulate; 0 solves the first year only. With `precision`, the most to simulate."""
    seed: int = 0
    gap: float = 1e-4
    """The relative gap to prove for the first year's decision."""
    method: Method = "auto"
    """`paper` is the paper's procedure, literally, and `fast` the same program by decomposition.

    `auto` is `fast`, unless the scenario asks for what that program cannot see.
    """
    precision: float | None = None
    """Stop once the mean cost's 95% interval lies within this share of it: 0.01 for 1%."""
    time_limit_seconds: float = 120.0
    """For each solve. One that reaches it gives its best answer so far, with a warning."""
    fit_uncertainty: bool = False
    """Let each future decay by its own draw of the model's coefficients."""
    compare: bool = True
    """Simulate the usual practices beside the plan."""

    def __post_init__(self) -> None:
        refuse_if_any(Notice("bad_option", text, column=name) for name, text in self._faults())

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not 0 <= self.runs <= MAX_RUNS:
            yield "runs", f"Ask for 0 to {MAX_RUNS:,} runs."
        if not 0 <= self.seed <= MAX_SEED:
            yield "seed", f"A seed is a whole number from 0 to {MAX_SEED}."
        if not 0 <= self.gap < 1:
            yield "gap", "A gap runs from 0 to below 1: write 0.01% as 0.0001."
        if self.method not in get_args(Method):
            yield "method", f"Choose one of {', '.join(get_args(Method))}."
        if self.precision is not None and not 0 < self.precision < 1:
            yield "precision", "A precision lies between 0 and 1: write 1% as 0.01."
        if not 0 < self.time_limit_seconds <= 86_400:
            yield "time_limit_seconds", "Give a time limit above 0 seconds and at most a day."


DEFAULT_OPTIONS = Options()
