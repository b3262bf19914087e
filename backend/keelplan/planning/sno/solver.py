"""Mixed-integer programs as sparse matrices, solved by OR-Tools so that they can be stopped."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from ortools.linear_solver.python import model_builder_helper as or_tools
from scipy import sparse

from keelplan.arrays import Floats, Ints
from keelplan.planning.watch import Watch, run_watched


@dataclass(frozen=True, slots=True)
class Answer:
    values: Floats | None
    """None where no solution was found."""
    objective: float
    bound: float
    timed_out: bool


@dataclass(slots=True)
class Program:
    """Variables are never negative. Terms are added a block at a time, and repeats add up."""

    upper: Floats = field(default_factory=lambda: np.zeros(0))
    row_lower: Floats = field(default_factory=lambda: np.zeros(0))
    row_upper: Floats = field(default_factory=lambda: np.zeros(0))
    _binary: list[int] = field(default_factory=list)
    _terms: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)

    def variables(self, count: int, *, binary: bool = False) -> Ints:
        numbers = np.arange(len(self.upper), len(self.upper) + count)
        self.upper = np.append(self.upper, np.full(count, 1.0 if binary else np.inf))
        if binary:
            self._binary.extend(numbers.tolist())
        return numbers

    def rows(self, count: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        numbers = np.arange(len(self.row_lower), len(self.row_lower) + count)
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, count))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, count))
        return numbers

    def add(self, row: ArrayLike, variable: ArrayLike, coefficient: ArrayLike) -> None:
        rows, variables, coefficients = map(
            np.ravel, np.broadcast_arrays(row, variable, coefficient)
        )
        kept = coefficients != 0
        self._terms.append((rows[kept], variables[kept], coefficients[kept].astype(float)))

    def minimise(
        self,
        objective: Floats,
        *,
        gap: float,
        seconds: float,
        watch: Watch,
        hint: Floats | None = None,
        nodes: int | None = None,
    ) -> Answer:
        """A limit on `nodes` ends the search as the time limit does, but alike on any machine."""
        model = self._model(objective, np.zeros(len(self.upper)), self.upper)
        for variable in self._binary:
            model.set_var_integrality(variable, True)
        for variable, value in enumerate([] if hint is None else hint.tolist()):
            model.add_hint(variable, value)
        # Of the solvers in OR-Tools, SCIP takes continuous variables, reports its bound and can be
        # interrupted.
        settings = (
            f"limits/gap = {gap}\nlimits/totalnodes = {nodes or -1}\nmisc/catchctrlc = FALSE\n"
        )
        solver = _solved("scip", settings, model, seconds, watch)
        finished = solver.status() in (
            or_tools.SolveStatus.OPTIMAL,
            or_tools.SolveStatus.INFEASIBLE,
        )
        if not solver.has_solution():
            return Answer(None, np.inf, -np.inf, not finished)
        values = np.array(solver.variable_values())
        return Answer(values, solver.objective_value(), solver.best_objective_bound(), not finished)

    def relaxed(
        self, objective: Floats, lower: Floats, upper: Floats, *, seconds: float, watch: Watch
    ) -> Floats | None:
        """The best answer between these bounds, if binaries may be fractions."""
        settings = "change_status_to_imprecise: false"  # wide weights trip the final check
        solver = _solved("glop", settings, self._model(objective, lower, upper), seconds, watch)
        solved = solver.status() == or_tools.SolveStatus.OPTIMAL
        return np.array(solver.variable_values()) if solved else None

    def _model(self, objective: Floats, lower: Floats, upper: Floats) -> Any:
        rows, variables, coefficients = map(np.concatenate, zip(*self._terms, strict=True))
        shape = (len(self.row_lower), len(self.upper))
        matrix = sparse.csr_matrix((coefficients, (rows, variables)), shape=shape)
        model: Any = or_tools.ModelBuilderHelper()  # its stubs misspell array types
        model.fill_model_from_sparse_data(
            lower, upper, objective, self.row_lower, self.row_upper, matrix
        )
        return model


def _solved(name: str, settings: str, model: Any, seconds: float, watch: Watch) -> Any:
    solver = or_tools.ModelSolverHelper(name)
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(settings)
    run_watched(lambda: solver.solve(model), solver.interrupt_solve, watch)
    return solver
