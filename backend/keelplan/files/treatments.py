"""The treatment that a record of work stands for, from its code, its description and its flag."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from keelplan.deterioration.published import is_concrete
from keelplan.deterioration.rises import UNSPECIFIED_WORK
from keelplan.files.tables.cells import caseless, keyword
from keelplan.files.tables.work_words import (
    IS_MAJOR,
    Kind,
    Meaning,
    meaning_of_code,
    meaning_of_words,
    words_of,
)
from keelplan.network.actions import DO_NOTHING, PAPER_ACTIONS, Action
from keelplan.planning.presets import preset_scenario

Basis = Literal["mapping", "remembered", "description", "major_column", "code"]

ANY_DESCRIPTION = "*"
LONGEST_DESCRIPTION = 200
OTHER_WORK = {True: "other_major_work", False: "other_minor_work"}
_PRESET_ACTIONS = preset_scenario("general_aviation", 2000).actions
_UNPLANNED: dict[Kind, str] = {
    "construction": "new_construction",
    "patching": "patching",
    "slab_replacement": "slab_repair",
}
STANDARD_TREATMENTS = {
    **{action.name: action.is_major for action in _PRESET_ACTIONS},
    **{name: bool(IS_MAJOR[kind]) for kind, name in _UNPLANNED.items()},
    **{name: major for major, name in OTHER_WORK.items()},
}
"""The presets' treatments, and names for work that they never plan. True for the major."""

_NEXT_BEST: dict[tuple[Kind, bool], Kind] = {
    ("thin_overlay", True): "overlay",
    ("thin_overlay", False): "surface_treatment",
    ("slab_replacement", True): "restoration",
    ("restoration", True): "overlay",
    ("crack_seal", False): "joint_seal",
    ("joint_seal", False): "crack_seal",
}
"""By kind and whether it was major: what it counts as where no action is of its own kind."""
_NAME = re.compile(r"[a-z][a-z0-9_]*")


@dataclass(frozen=True, slots=True)
class Entry:
    """What a row says of its work."""

    code: str
    description: str | None = None
    flag: bool | None = None
    """From its column of major work."""
    surface: str | None = None
    """Its section's, today."""
    in_own_format: bool = False


@dataclass(frozen=True, slots=True)
class Proposal:
    treatment: str
    major: bool | None
    basis: Basis
    applied: bool = True


@dataclass(frozen=True, slots=True)
class RememberedCode:
    """What a code was accepted as in an earlier import."""

    treatment: str
    major: bool | None
    described_as: str | None = None
    """The `fingerprint` of its description then, or `ANY_DESCRIPTION`."""


def fingerprint(description: str | None) -> str | None:
    """Tells whether two descriptions are the same, and keeps the words of neither."""
    words = keyword((description or "")[:LONGEST_DESCRIPTION])
    return hashlib.sha256(words.encode()).hexdigest()[:16] if words else None


@dataclass(frozen=True, slots=True)
class Treatments:
    catalog: Sequence[Action] | None = None
    """The scenario's actions; None with no scenario."""
    other_names: Collection[str] = ()
    """Those that a model or another scenario of the airport knows."""
    remembered: Mapping[str, RememberedCode] = field(default_factory=dict)
    """By `caseless` code."""

    def is_known(self, name: str) -> bool:
        actions = PAPER_ACTIONS if self.catalog is None else self.catalog
        names = (DO_NOTHING, UNSPECIFIED_WORK, *self.other_names)
        return name in names or any(action.name == name for action in actions)

    def is_major(self, name: str) -> bool | None:
        actions = (*(self.catalog or ()), *PAPER_ACTIONS)
        return next((a.is_major for a in actions if a.name == name), STANDARD_TREATMENTS.get(name))

    def mapped(self, entry: Entry, name: str) -> Proposal:
        """The user's word is final, even against the column."""
        major = self.is_major(name)
        if major is None or (entry.flag is None and name not in STANDARD_TREATMENTS):
            major = entry.flag
        return Proposal(name, major, "mapping")

    def propose(self, entry: Entry, name: str) -> Proposal | None:
        """`name` is the code as `Names` spells it. None leaves the record as it stands."""
        if self.is_known(name):
            is_contradicted = entry.flag is not None and self.is_major(name) is (not entry.flag)
            if entry.code == name or not is_contradicted:
                # One of the paper's in words, which a scenario yet to come will probably lack.
                is_worded = self.catalog is None and entry.code != name and not entry.in_own_format
                return (
                    Proposal(name, True, "description")
                    if is_worded and self.is_major(name)
                    else None
                )
        found = self._from_row(entry)
        if (recalled := self._recalled(entry, found)) is not None:
            return recalled
        if self.catalog is None and entry.in_own_format and _NAME.fullmatch(entry.code):
            return self._of_later_scenario(entry, found)
        return found

    def _of_later_scenario(self, entry: Entry, found: Proposal | None) -> Proposal | None:
        """A name in our own manner may be that of a scenario yet to come, and so is kept."""
        if found is None or found.treatment == entry.code:
            return found
        if found.applied and (found.major or entry.flag is not None):
            return replace(found, treatment=entry.code)
        return replace(found, applied=False)

    def _from_row(self, entry: Entry) -> Proposal | None:
        flag, described = entry.flag, keyword(entry.description or "")
        for action in self.catalog or ():
            if described == keyword(action.name) != "" and flag in (None, action.is_major):
                return Proposal(action.name, action.is_major, "description")
        is_standard = entry.code in (OTHER_WORK.values() if self.catalog else STANDARD_TREATMENTS)
        if is_standard and flag in (None, STANDARD_TREATMENTS[entry.code]):
            return Proposal(entry.code, STANDARD_TREATMENTS[entry.code], "description")
        worded = _in_words(entry)
        meaning = worded or meaning_of_code(entry.code)
        if meaning and (flag is None or meaning.major in (None, flag)):
            major = next(
                m for m in (flag, meaning.major, IS_MAJOR[meaning.kind], False) if m is not None
            )
            treatment = self._treatment(meaning, entry, major=major)
            if worded and worded.major is not None and not worded.is_hedged:
                return Proposal(treatment, major, "description")
            if flag is not None:
                return Proposal(treatment, major, "major_column")
            return Proposal(treatment, major, "description" if worded else "code", applied=False)
        if worded and worded.major is not None:  # The description and the column disagree.
            treatment = self._treatment(worded, entry, major=worded.major)
            return Proposal(treatment, worded.major, "description", applied=False)
        return None if flag is None else Proposal(entry.code, flag, "major_column")

    def _recalled(self, entry: Entry, found: Proposal | None) -> Proposal | None:
        """Not where this row plainly says otherwise: two owners may use one code differently."""
        if (known := self.remembered.get(caseless(entry.code))) is None:
            return None
        plain = found if found and found.applied and found.basis == "description" else None
        said = plain.major if plain else entry.flag
        if None not in (said, known.major) and said != known.major:
            return None
        is_alike = known.described_as in (ANY_DESCRIPTION, fingerprint(entry.description))
        if plain and entry.description and not is_alike:
            return None
        name, major = known.treatment, known.major
        is_standard, own = name in STANDARD_TREATMENTS, self.is_known(name)
        if own and not is_standard:
            return replace(self.mapped(entry, name), basis="remembered")
        if major is None:
            return None
        # Another airport's own name is never shown here: only what kind of work it names.
        if meaning := meaning_of_words(name):
            meaning = replace(meaning, material=None) if meaning.kind == "overlay" else meaning
            name = self._treatment(meaning, replace(entry, description=name), major=major)
        return Proposal(name if meaning else OTHER_WORK[major], major, "remembered")

    def _treatment(self, meaning: Meaning, entry: Entry, *, major: bool) -> str:
        """The scenario's own action if one fits, or else a standard name."""
        surface, words = _surface(meaning, entry.surface), f"{entry.code} {entry.description or ''}"
        kind = meaning.kind
        if kind == "overlay" and is_concrete(surface):  # A new slab, whatever lies under it.
            kind = "reconstruction"
        kinds = [kind, *filter(None, [_NEXT_BEST.get((kind, major))])]
        for actions in (self.catalog or (), _PRESET_ACTIONS):
            for each in kinds:
                fitting = [a for a in actions if _fits(a, each, surface) and a.is_major == major]
                if fitting:
                    return self._unless_taken(_closest(fitting, words).name, major=major)
        name = _UNPLANNED.get(kind)
        is_apt = name is not None and STANDARD_TREATMENTS[name] == major
        return self._unless_taken(name if name and is_apt else OTHER_WORK[major], major=major)

    def _unless_taken(self, name: str, *, major: bool) -> str:
        """A scenario may use a standard name for work of the other kind."""
        return name if self.is_major(name) == major else OTHER_WORK[major]


def _in_words(entry: Entry) -> Meaning | None:
    """A type in words comes before a free description, unless it is the vaguer of the two."""
    found = list(filter(None, map(meaning_of_words, (entry.code, entry.description or ""))))
    if not found:
        return None

    def doubt(one: Meaning) -> tuple[bool, ...]:
        is_denied = entry.flag is not None and one.major is (not entry.flag)
        return is_denied, one.major is None, one.kind in ("construction", "upkeep")

    best = min(found, key=doubt)
    alike = [one for one in found if one.kind == best.kind]
    return replace(
        best,
        material=next((one.material for one in alike if one.material), None),
        is_hedged=any(one.is_hedged for one in alike),
    )


def _surface(meaning: Meaning, today: str | None) -> str:
    """That which the work left. The words win, as the section may have been rebuilt since."""
    was_concrete = bool(today and is_concrete(today))
    if meaning.material:
        was_concrete = meaning.material == "concrete"
    elif meaning.kind in ("slab_replacement", "overlay", "thin_overlay", "surface_treatment"):
        was_concrete = meaning.kind == "slab_replacement"
    elif today is None:
        was_concrete = meaning.kind == "joint_seal"
    if today and is_concrete(today) == was_concrete:
        return today
    return "PCC" if was_concrete else "AC"


def _fits(action: Action, kind: Kind, surface: str) -> bool:
    meaning = meaning_of_words(action.name)
    if meaning is None or meaning.kind != kind:
        return False
    if action in _PRESET_ACTIONS and not any(surface in a.surfaces for a in _PRESET_ACTIONS):
        surface = "PCC" if is_concrete(surface) else "AC"
    leaves_concrete = is_concrete(action.becomes or surface)
    return surface in (*action.surfaces, action.becomes) and leaves_concrete == is_concrete(surface)


def _closest(actions: Sequence[Action], text: str) -> Action:
    """That with the most words in common, and then the fewest others."""
    words = set(words_of(text).split())

    def likeness(action: Action) -> tuple[int, int]:
        own = set(words_of(action.name).split())
        return len(own & words), -len(own - words)

    return max(actions, key=likeness)
