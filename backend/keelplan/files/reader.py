"""The one reader behind the command line, the API and the page.

Files are opened into grids (`formats`), grids are read as tables (`tables`), and the rows of all
the tables are put together as records (`assembly`).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from keelplan.files.assembly.airports import choose_airport
from keelplan.files.assembly.checks import check_against_construction, check_areas, check_staleness
from keelplan.files.assembly.completion import complete_facilities, date_gaps
from keelplan.files.assembly.defaults import Defaults, read_defaults
from keelplan.files.assembly.drafts import FacilityDraft, InspectionDraft, WorkDraft
from keelplan.files.assembly.identity import Register, identify
from keelplan.files.assembly.inspections import Inspections
from keelplan.files.assembly.inventory import propose_locations, read_inventory, take_uses
from keelplan.files.assembly.observations import read_observations
from keelplan.files.assembly.parts import Part, find_parts, tell_of_unused_columns
from keelplan.files.assembly.summaries import summarize
from keelplan.files.assembly.work import keep_good, read_work
from keelplan.files.assembly.work_codes import settle_codes, tell_of_unknown_actions
from keelplan.files.documents import Documents, read_documents, read_mapping
from keelplan.files.formats.detect import open_sources
from keelplan.files.formats.grid import Opening
from keelplan.files.mapping import NO_MAPPING, ImportMapping
from keelplan.files.mapping_toml import mapping_to_dict, overlay
from keelplan.files.reading import Reading
from keelplan.files.sources import Source
from keelplan.files.tables.names import Names, preferred_names
from keelplan.files.tables.table import Findings
from keelplan.files.treatments import RememberedCode, Treatments
from keelplan.network.records import Facility
from keelplan.notices import InputError, Notice, Worded
from keelplan.planning.scenario import Preset, Scenario


@dataclass(frozen=True, slots=True)
class Destination:
    """The airport into which records go. Its facilities may be referred to, and its names win."""

    code: str | None = None
    facilities: Sequence[Facility] = ()
    scenario: Scenario | None = None
    other_actions: Sequence[str] = ()
    """The names of actions in its other scenarios."""
    remembered_codes: Mapping[str, RememberedCode] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Setting:
    """All that a reading depends on, beside the files and the mapping."""

    today: date | None = None
    """Without it, no date is judged to be in the future or stale."""
    destination: Destination | None = None
    """Without one, inspections and work may stand alone, with no list of facilities."""
    documents: Mapping[str, Source] = field(default_factory=dict)
    """A scenario or a model to use in place of the files' own, by its name in a folder."""
    is_folder: bool = False
    """The files are a network folder's, so their names say what each holds."""
    progress: Callable[[float], None] = lambda fraction: None
    preset: Preset | None = None
    """It fills in the files' scenario, or is their scenario if they have none."""


def read_files(
    sources: Sequence[Source], mapping: ImportMapping = NO_MAPPING, setting: Setting | None = None
) -> Reading:
    """Understand as much of the files as can be. Faults are in the result; none is raised."""
    setting = setting or Setting()
    try:
        opening = _open(sources, mapping)
    except InputError as error:
        return Reading(mapping, Documents(), errors=error.notices, blocked=True)
    setting.progress(0.4)
    findings = Findings()
    documents, errors = read_documents({**opening.documents, **setting.documents}, setting.preset)
    findings.block(*opening.errors, *errors)
    findings.warn(*opening.warnings)
    parts = find_parts(
        opening.grids, opening.mapping, findings, setting.today, is_folder=setting.is_folder
    )
    if not (parts or findings.blocked or opening.documents):
        file = sources[0].name if len(sources) == 1 else None
        findings.block(Notice("empty_file", "No table of records was found.", file=file))
    reading = _Assembly(parts, opening.mapping, documents, setting, findings).run()
    return replace(
        reading, errors=findings.errors, blocked=findings.blocked, warnings=findings.warnings
    )


def _open(sources: Sequence[Source], mapping: ImportMapping) -> Opening:
    """A `mapping.toml` among the files applies, under whatever `mapping` sets."""
    for source in sources:
        if source.path.name == "mapping.toml" and not source.is_passed_over:
            mapping = overlay(read_mapping(source), mapping_to_dict(mapping))
    opening = open_sources(sources, mapping)
    if packed := opening.documents.get("mapping.toml"):
        opening.mapping = overlay(read_mapping(packed), mapping_to_dict(mapping))
    return opening


class _Assembly:
    def __init__(
        self,
        parts: list[Part],
        mapping: ImportMapping,
        documents: Documents,
        setting: Setting,
        findings: Findings,
    ) -> None:
        self.every_part = parts
        self.parts = [part for part in parts if part.is_read]
        self.mapping, self.documents = mapping, documents
        self.setting, self.findings = setting, findings
        self.destination = setting.destination or Destination()
        scenario = documents.scenario or self.destination.scenario
        preferred = preferred_names(scenario, documents.model, self.destination.facilities)
        self.names = Names(mapping, preferred)
        self.treatments = Treatments(
            scenario.actions if scenario else None,
            {*preferred.get("action", ()), *self.destination.other_actions},
            self.destination.remembered_codes,
        )
        self.defaults: Defaults = read_defaults(mapping, self.names, findings, setting.today)

    def run(self) -> Reading:
        asked, code = self.mapping.airport, self.destination.code
        airports, several = choose_airport(self.parts, asked, code, self.findings)
        register = self._identify(several_airports=several)
        # Every cell is read before any record is made, so that a bad row gives nothing at all.
        observed = [read_observations(p, self.names) for p in self.parts if p.has_inspections]
        done = {p: read_work(p, self.names, self.defaults) for p in self.parts if p.has_work}
        gaps = self._describe_facilities(register, keep_airport=several)
        facilities = [draft for draft in register.drafts if draft.rows and not draft.is_left_out]
        self.setting.progress(0.7)
        inspections = Inspections(self.defaults.date).gather(observed)
        work = keep_good(done)
        stored = self.destination.facilities
        codes = settle_codes(work, self.names, self.treatments, stored, self.findings)
        gaps += date_gaps([*inspections, *work])
        self.setting.progress(0.9)
        proposed = self._locations(facilities)
        self._check(facilities, inspections, work)
        return Reading(
            self.mapping,
            self.documents,
            facilities,
            inspections,
            work,
            gaps=tuple(dict.fromkeys(gaps)),
            summaries=tuple(map(summarize, self.every_part)),
            tables=tuple(part.table for part in self.parts),
            airports=airports,
            unknown_actions=tell_of_unknown_actions(work, codes, self.treatments),
            work_codes=codes,
            proposed_locations=proposed,
        )

    def _identify(self, *, several_airports: bool) -> Register:
        register = Register(self.destination.facilities)
        has_list = any(part.is_inventory for part in self.parts)
        # Where the inventory could not be read, every id would be unknown: that says nothing new.
        closed = has_list or (bool(self.setting.destination) and not self.findings.blocked)
        identify(self.parts, register, self.names, several_airports=several_airports, closed=closed)
        for part in self.parts:
            if part.roles.has("inspection_date"):
                part.inspection_dates = part.columns.dates("inspection_date")
        return register

    def _describe_facilities(self, register: Register, *, keep_airport: bool) -> list[Notice]:
        """Gives a notice for each field that whole tables lack."""
        inventories = [
            read_inventory(part, self.names, keep_airport=keep_airport)
            for part in self.parts
            if part.is_inventory
        ]
        for part in self.every_part:
            if part.lists_branches:
                take_uses(part, register.drafts, self.names)
        return complete_facilities(register.drafts, inventories, self.defaults)

    def _locations(self, facilities: list[FacilityDraft]) -> dict[str, str]:
        proposed = propose_locations(facilities)
        if self.mapping.accept_locations:
            for draft, location in proposed.items():
                draft.values["location"] = location
        elif proposed:
            examples = {location: draft.facility_id for draft, location in proposed.items()}
            message = Worded(
                "The labels of {count} sections suggest keel and outband: {keel!r} keel, "
                "{outband!r} outband. They apply only if confirmed when importing[[ "
                "(--accept-locations)|]].",
                count=len(proposed),
                keel=examples["keel"],
                outband=examples["outband"],
            )
            self.findings.warn(Notice("locations_proposed", message))
        return {draft.facility_id: location for draft, location in proposed.items()}

    def _check(
        self,
        facilities: list[FacilityDraft],
        inspections: list[InspectionDraft],
        work: list[WorkDraft],
    ) -> None:
        today = self.setting.today
        if not self.findings.blocked:
            # Measuring shapes loads the projection library, which a plan should not wait for.
            check_areas(facilities, against_shapes=today is not None)
            stored = {facility.facility_id: facility for facility in self.destination.facilities}
            check_against_construction(inspections, work, stored)
            if today:
                check_staleness(inspections, today, self.findings)
        if self.parts and not any(part.table.rows for part in self.parts):
            self.findings.warn(Notice("no_records", "The tables have headers, but no rows."))
        for part in self.parts:
            tell_of_unused_columns(part)
        if translated := self.names.translated:
            pairs = ", ".join(f"{words!r} as {code}" for words, code in sorted(translated.items()))
            message = Worded(
                "Surfaces were read so: {pairs}. Map any that is wrong[[ (--surface "
                "WORDS=NAME)|]].",
                pairs=pairs,
            )
            self.findings.warn(Notice("surface_assumed", message))
