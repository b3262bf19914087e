"""Keel and outband, proposed from runway sections' labels such as `03C` and `03W`."""

import re
from collections.abc import Iterable

from keelplan.files.assembly.drafts import FacilityDraft

# C is the centre; a wing goes by W, by its side of the runway, or by O for outer.
_LABEL = re.compile(r"(?:.*[^A-Z0-9])?[0-9]+[ -]?(?:(?P<keel>[CK])|[WENSLRO])", re.IGNORECASE)
_RUNWAY = re.compile(r"r(?:wy?|unway)?[ _-]?[0-9]|runway", re.IGNORECASE)
_LABEL_ATTRIBUTES = ("name", "label", "section_name", "section", "section_id")


def propose_locations(drafts: Iterable[FacilityDraft]) -> dict[FacilityDraft, str]:
    """Nothing unless both kinds are found: a lone `09L` or `2E` is not a wing."""
    proposed = {}
    for draft in drafts:
        if "location" not in draft.values and _may_be_runway(draft):
            labels = (draft.section, *(draft.attributes.get(name) for name in _LABEL_ATTRIBUTES))
            matches = (_LABEL.fullmatch(label) for label in labels if isinstance(label, str))
            if match := next(filter(None, matches), None):
                proposed[draft] = "keel" if match["keel"] else "outband"
    return proposed if len(set(proposed.values())) == 2 else {}


def _may_be_runway(draft: FacilityDraft) -> bool:
    if use := draft.values.get("use"):
        return bool(use == "runway")
    branch = draft.values.get("branch")
    return not branch or bool(_RUNWAY.match(branch))
