"""PAVER keeps a pavement's use in its table of branches, not with the sections."""

from collections.abc import Iterable

from keelplan.files.assembly.drafts import FacilityDraft
from keelplan.files.assembly.parts import Part
from keelplan.files.tables.cells import caseless
from keelplan.files.tables.names import Names, read_names


def take_uses(part: Part, facilities: Iterable[FacilityDraft], names: Names) -> None:
    branches, uses = (read_names(part.columns, name, names) for name in ("branch", "use"))
    by_branch: dict[str, set[str]] = {}
    for branch, use in zip(branches, uses, strict=True):
        if branch and use:
            by_branch.setdefault(caseless(branch), set()).add(use)
    for draft in facilities:
        found = by_branch.get(caseless(draft.values.get("branch", "")), ())
        if len(found) == 1:
            draft.values.setdefault("use", *found)
