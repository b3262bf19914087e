"""The engine's warnings and errors in the pages' words.

The engine speaks as files do: `apc_patching`, `min_pci`, amounts with no currency. Each rule here
is for the messages of some codes, and for one place in them, so that the id of a facility or the
name of a column is never taken for an action.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from keelplan.files.flags import without_flags
from keelplan.notices import Notice
from keelplan_frontend.design.formats import Units, phrase, words

_EFFECTS = "implausible_effect harmful_effect weak_effect"
_NO_EFFECT = "action_without_effect action_not_recorded"
_CLASHES = "wrong_surface committed_twice committed_and_forbidden"
_AMOUNT = r"-?[0-9][0-9,]*[0-9]|[0-9]"

# Codes, and a pattern whose groups are names of actions.
_ACTIONS = (
    (_EFFECTS, r"^For a year after (.+?), the model wears"),
    (_NO_EFFECT, r"^The model gives (.+?) no effect,"),
    (_NO_EFFECT, r"^(?:No record shows|The records show no clear effect of) (.+?), so "),
    (_CLASHES, r"^(.+?) is committed on "),
    ("committed_twice", r", but so is (.+?) on "),
    ("committed_whole_branch", r", so (.+?) in [0-9]{4} clashes "),
    ("committed_over_budget", r"^The work committed for [0-9]{4} \((.+?) on "),
    ("estimate_unbounded", r" no bound on (action=.+?) in the "),
    ("collinear_covariates", r"^(action=.+?) (?:is left out|and) "),
    ("collinear_covariates", r" and (action=.+?) go together "),
    ("worked", r"Its last work on record is now (.+?) of [0-9]{4}"),
)
# Codes, and a pattern whose groups are amounts of money.
_AMOUNTS = (
    ("pin_clash", rf" needs ({_AMOUNT}) where the budget has ({_AMOUNT})\."),
    ("committed_over_budget", rf" up to ({_AMOUNT}), but that year's budget allows ({_AMOUNT})\."),
    ("committed_over_budget", rf"^({_AMOUNT}) a year is left out"),
)
# Codes, what the engine says, and what a page says for it.
_SAYINGS = (
    (
        "probable_unrecorded_work",
        "Record the work to confirm it, or do_nothing between the two inspections to dismiss it.",
        "Confirm or dismiss each under Model, Unrecorded work.",
    ),
    ("no_condition_on_file", "or state and age_in_state", "or give the facility a state"),
    ("committed_whole_branch", "With whole_branch,", "With whole-branch work,"),
    ("committed_whole_branch", "turn whole_branch off", "turn whole-branch work off"),
    ("risk_target_ignored", "max_breach_chance", "the limit on risk"),
    ("risk_target_ignored", "the method auto", "the method “The best for the scenario”"),
    ("risk_out_of_reach", "the chance of breach", "the chance of falling below standard"),
    ("model_states_differ states_rescaled", "for min_pci [", "for states that start at PCI ["),
    ("model_states_differ", "scenario's min_pci [", "scenario's choice of ["),
    ("model_states_differ state_out_of_range", " min_pci.", " states."),
    ("estimate_unbounded", " in the log_scale of ", " in the scale of "),
    ("estimate_unbounded", " in the log_shape of ", " in the shape of "),
)


def message_of(notice: Notice | Mapping[str, Any], units: Units | None = None) -> str:
    """Plain text, of a notice or its JSON. Without `units`, amounts stay bare."""
    parts = asdict(notice) if isinstance(notice, Notice) else notice
    return reworded(parts.get("code", ""), parts["message"], units)


def reworded(code: str, message: str, units: Units | None = None) -> str:
    text = without_flags(message)
    for codes, old, new in _SAYINGS:
        if code in codes.split():
            text = text.replace(old, new)
    for codes, pattern in _ACTIONS:
        if code in codes.split():
            text = _with_groups(pattern, _action, text)
    for codes, pattern in _AMOUNTS:
        if units and code in codes.split():
            text = _with_groups(pattern, lambda amount, _: _money(amount, units), text)
    return text


def _action(name: str, place: int) -> str:
    """It takes a capital where it starts the message. Several may be joined by "and"."""
    said = " and ".join(map(phrase, name.removeprefix("action=").split(" and ")))
    return said if place else words(said)


def _money(amount: str, units: Units) -> str:
    return units.money(float(amount.replace(",", "")))


def _with_groups(pattern: str, change: Callable[[str, int], str], text: str) -> str:
    """`change` is given each group of the first match, and where it starts."""
    if found := re.search(pattern, text):
        for group in range(found.re.groups, 0, -1):
            start, end = found.span(group)
            text = f"{text[:start]}{change(found[group], start)}{text[end:]}"
    return text
