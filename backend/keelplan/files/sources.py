"""The files given to a reading, by name and content."""

import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from keelplan.files.text import read_bytes
from keelplan.notices import InputError

FOLDER_TABLES = ("facilities", "inspections", "distresses", "work", "shapes")
FOLDER_DOCUMENTS = ("scenario.toml", "model.json", "airport.toml", "mapping.toml")
SHAPEFILE_PARTS = (".shp", ".dbf", ".shx", ".prj", ".cpg")

# Where a folder has one table in several formats, the earliest here is read.
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".geojson", ".gpkg", ".zip", ".shp", ".xml")
_LIKE_A_TABLE = re.compile("facilit|inspect|distress|work(?!book|sheet)|pci|survey")


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    content: bytes = field(repr=False)
    is_passed_over: bool = False
    """It lies in a network folder and looks like one of its tables, but is not read."""

    @property
    def path(self) -> PurePosixPath:
        """The name in lower case, to compare its parts."""
        return PurePosixPath(self.name.replace("\\", "/").lower())


def sources_at(path: Path) -> list[Source]:
    """The files of a network folder; or one file, with its other parts if it is a shapefile."""
    present = _files_in(path) if path.is_dir() else {}
    chosen = _folder_files(path, present) if path.is_dir() else [path]
    parts = [part for each in chosen for part in _with_parts(each)]
    passed_over = (
        Source(other.name, b"", is_passed_over=True)
        for name, other in present.items()
        if other not in parts and name.endswith(_TABLE_SUFFIXES) and _LIKE_A_TABLE.match(name)
    )
    return [*(Source(part.name, read_bytes(part)) for part in parts), *passed_over]


def is_folder_file(name: str) -> bool:
    """Whether a file of this name is read as part of a network folder."""
    path = PurePosixPath(name.lower())
    is_table = path.stem in FOLDER_TABLES and path.suffix in _TABLE_SUFFIXES
    return is_table or path.name in FOLDER_DOCUMENTS


def _files_in(folder: Path) -> dict[str, Path]:
    try:
        return {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}
    except OSError as error:
        message = f"Cannot be opened: {error.strerror}."
        raise InputError.single("unreadable_file", message, file=str(folder)) from None


def _folder_files(folder: Path, present: dict[str, Path]) -> list[Path]:
    names = [
        next((stem + end for end in _TABLE_SUFFIXES if stem + end in present), None)
        for stem in FOLDER_TABLES
    ]
    if names[0] is None:
        message = (
            "A network folder needs a facilities.csv. "
            "To check or import files with other names, give the files themselves."
        )
        raise InputError.single("missing_file", message, file=str(folder))
    return [present[name] for name in (*names, *FOLDER_DOCUMENTS) if name in present]


def _with_parts(path: Path) -> list[Path]:
    if path.suffix.lower() != ".shp" or not path.exists():
        return [path]
    beside = (other for other in sorted(path.parent.iterdir()) if other.stem == path.stem)
    return [other for other in beside if other.suffix.lower() in SHAPEFILE_PARTS]
