"""How a model says that pavement wears: yearly transitions (the paper's Figure 2) and survival."""

from collections.abc import Sequence

import numpy as np

from keelplan.deterioration.model import Model
from keelplan.deterioration.transitions import hazard_over, transition_probabilities
from keelplan_frontend.design import palette
from keelplan_frontend.design.formats import percent, words
from keelplan_frontend.figures import parts
from keelplan_frontend.figures.parts import Figure, Trace
from keelplan_frontend.summaries.families import Family

YEARS_SHOWN = 30
_BY_STATES_DROPPED = (palette.ACCENT, palette.CATEGORIES[1], palette.BAD)
_DASHES = ("solid", "dash", "dot", "dashdot")


def transition_figure(
    model: Model, family: Family, state: int, action: str | None = None
) -> Figure:
    """The chance of each state a year later, by the years already spent in this one."""
    traces = _transitions(model, family, state, None)
    if action:
        traces += _transitions(model, family, state, action)
    x = parts.titled(f"Years already in state {state}", range=[0, YEARS_SHOWN])
    return parts.figure(traces, x, parts.share_axis("Chance in the next year"))


def survival_figure(model: Model, shown: Sequence[Family], state: int) -> Figure:
    """The share of each family that is still in a state, by the years since it entered it."""
    years = np.arange(0.5, YEARS_SHOWN + 0.1, 0.5)
    traces = []
    for place, family in enumerate(shown[: len(palette.CATEGORIES)]):
        hazard = hazard_over(model.weibull(state, family.covariates), np.zeros(1), years)
        left = [1.0, *np.exp(-hazard).round(5).tolist()]
        colour, dash = palette.CATEGORIES[place], _DASHES[place % len(_DASHES)]
        x = [0.0, *years.tolist()]
        traces.append(parts.line(family.label, x, left, colour, map(percent, left), dash=dash))
    axis = parts.titled(f"Years since entering state {state}", range=[0, YEARS_SHOWN])
    return parts.figure(traces, axis, parts.share_axis(f"Still in state {state}"), showlegend=True)


def _transitions(model: Model, family: Family, state: int, action: str | None) -> list[Trace]:
    ages = list(range(YEARS_SHOWN + 1))
    chances = transition_probabilities(model, family.covariates, state, ages, action)
    traces = []
    for later in range(state, min(state + 2, model.state_count) + 1):
        name = f"Stays in state {state}" if later == state else f"Drops to state {later}"
        values = chances[:, later - 1].round(6).tolist()
        traces.append(
            parts.line(
                f"{name} (after {words(action)})" if action else name,
                ages,
                values,
                _BY_STATES_DROPPED[later - state],
                (percent(value, 1) for value in values),
                dash="dot" if action else "solid",
                showlegend=not action,
            )
        )
    return traces
