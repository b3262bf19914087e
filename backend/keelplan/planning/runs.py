"""Simulating one chunk of a prepared plan's runs."""

from keelplan.planning.batch import Batch, batch_of, tally_of
from keelplan.planning.prepared import Prepared
from keelplan.planning.simulation import draw_luck, run_futures, with_drawn_models
from keelplan.planning.watch import UNWATCHED, Watch


def simulate(prepared: Prepared, runs: range, watch: Watch = UNWATCHED) -> Batch:
    """Simulate one of the chunks that `next_chunks` gives."""
    problem = prepared.problem
    luck = draw_luck(problem, prepared.options.seed, runs)
    if prepared.options.fit_uncertainty:
        luck = with_drawn_models(luck, problem, prepared.model, prepared.options.seed, runs)
    rivals = tuple(
        tally_of(problem, run_futures(problem, rival, luck, watch)) for rival in prepared.rivals
    )
    return batch_of(problem, runs, run_futures(problem, prepared.strategy, luck, watch), rivals)
