"""Which of a plan's or a model's warnings a reader should meet first."""

from collections.abc import Iterable

from keelplan.notices import Notice

_BEARING_ON_THE_ANSWER = (
    "budget_buys_nothing",
    "standards_reversed",
    "time_limit",
    "precision_not_reached",
    "published_model",
    "ordinary_model",
    "actions_borrowed",
    "plan_misses_standards",
    "programme_misses_standards",
    "surface_without_major_action",
    "pavement_without_treatment",
    "group_without_treatment",
    "action_never_chosen",
    "implausible_effect",
    "implausible_duration",
    "harmful_effect",
    "weak_effect",
    "separation",
    "no_events",
    "few_events",
)


def weightiest_first(warnings: Iterable[Notice]) -> list[Notice]:
    """Those about single records come after those that could change the whole answer."""
    return sorted(dict.fromkeys(warnings), key=lambda one: one.code not in _BEARING_ON_THE_ANSWER)
