"""Which format a file is in. Its content decides, as names often mislead."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from keelplan.files.formats.delimited import open_delimited
from keelplan.files.formats.grid import Opening
from keelplan.files.limits import MAX_FILE_BYTES, MAX_FILES, MEGABYTE, too_large
from keelplan.files.mapping import ImportMapping
from keelplan.files.sources import FOLDER_DOCUMENTS, SHAPEFILE_PARTS, Source
from keelplan.files.text import without_code_fence
from keelplan.notices import InputError, Notice

# Each reader but the plainest is imported when it is needed, so that a CSV folder opens quickly.

_PAVER_DATABASES = (".e60", ".e65", ".e70", ".e71", ".pvr", ".mdb", ".accdb")
_READ_FROM_ARCHIVES = (
    *(".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".geojson", ".json", ".gpkg", ".xml", ".toml"),
    *SHAPEFILE_PARTS,
    *_PAVER_DATABASES,
)
_SHAPEFILE_EXTRAS = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".shp.xml", ".ds_store")
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]+)")


def open_sources(sources: Sequence[Source], mapping: ImportMapping) -> Opening:
    """Open every file, gathering the errors of those that cannot be opened."""
    wanted = [source for source in sources if not source.is_passed_over]
    require_within_limits(wanted)
    opening = Opening(mapping)
    opening.warnings += [_left_unread(source) for source in sources if source.is_passed_over]
    _open_all(wanted, opening, in_archive=False)
    return opening


def _left_unread(source: Source) -> Notice:
    if source.resembles:
        reason = f"the folder has no {source.resembles}. If this is it, save it under that name."
    elif source.path.name in FOLDER_DOCUMENTS:
        reason = f"the folder has another {source.path.name}, in other letter case. Keep one."
    else:
        reason = (
            "a folder has one file each of facilities, inspections, distresses and work, "
            "under those names. Rename it, or add its rows to that file."
        )
    return Notice("file_skipped", f"Left unread: {reason}", file=source.name)


def require_within_limits(sources: Sequence[Source]) -> None:
    if len(sources) > MAX_FILES:
        raise too_large(f"{MAX_FILES} files", None)
    if sum(len(source.content) for source in sources) > MAX_FILE_BYTES:
        raise too_large(f"{MAX_FILE_BYTES // MEGABYTE} MB", None)


def _open_all(sources: Iterable[Source], opening: Opening, *, in_archive: bool) -> None:
    groups: dict[PurePosixPath | int, list[Source]] = defaultdict(list)
    for position, source in enumerate(sources):
        if not source.path.name.endswith(_SHAPEFILE_EXTRAS):
            is_part = source.path.suffix in SHAPEFILE_PARTS
            groups[source.path.with_suffix("") if is_part else position].append(source)
    for key, group in groups.items():
        kept = len(opening.grids)
        try:
            if isinstance(key, int):
                _open_one(group[0], opening, in_archive=in_archive)
            else:
                from keelplan.files.formats.shapefile_parts import open_shapefile

                open_shapefile(group, opening)
        except InputError as error:
            opening.errors.extend(error.notices)
            del opening.grids[kept:]


def _open_one(source: Source, opening: Opening, *, in_archive: bool) -> None:
    content = source.content
    if source.path.suffix in _PAVER_DATABASES or content.startswith(b"\0\1\0\0Standard"):
        raise _paver_database(source)
    if source.path.name in FOLDER_DOCUMENTS:
        opening.documents[source.path.name] = source
    elif content.startswith((b"PK\3\4", b"PK\5\6")):
        _open_zip(source, opening, in_archive=in_archive)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        from keelplan.files.formats.xls import open_xls

        open_xls(source, opening)
    elif content.startswith(b"SQLite format 3\0"):
        from keelplan.files.formats.geopackage import open_geopackage

        open_geopackage(source, opening)
    elif content.startswith(b"%PDF"):
        raise _unsupported(source, "A PDF cannot be read. Ask its author for the tables behind it.")
    else:
        _open_text(source, opening)


def _open_zip(source: Source, opening: Opening, *, in_archive: bool) -> None:
    from keelplan.files.formats.archive import member_names, unpack

    names = member_names(source, opening.allowance)
    if "xl/workbook.xml" in names:
        from keelplan.files.formats.xlsx import open_xlsx

        open_xlsx(source, opening)
    elif "[Content_Types].xml" in names or "mimetype" in names:
        raise _unsupported(source, "This kind of document cannot be read. Save it as xlsx or CSV.")
    elif in_archive:
        raise _unsupported(source, "An archive inside an archive is not opened. Unpack it first.")
    else:
        wanted = [name for name in names if name.lower().endswith((*_READ_FROM_ARCHIVES, ".zip"))]
        others = [n for n in names if n not in wanted and not n.lower().endswith(_SHAPEFILE_EXTRAS)]
        if not wanted:
            raise _unsupported(source, "The archive holds no table, shapefile or GeoPackage.")
        if others:
            message = f"Left unread, as they are not tables or layers: {', '.join(others[:10])}."
            opening.warnings.append(Notice("file_skipped", message, file=source.name))
        _open_all(unpack(source, wanted), opening, in_archive=True)


def _open_text(source: Source, opening: Opening) -> None:
    declared = _XML_ENCODING.match(source.content[:300])
    code_page = declared[1].decode() if declared and b"utf" not in declared[1].lower() else None
    text = without_code_fence(opening.text_of(source, code_page))
    start = text[:2000].lstrip().lower()
    if not start and not text.strip():
        raise InputError.single("empty_file", "The file is empty.", file=source.name)
    if re.match(r"(?://.*\s*)?(?:\{|\[\s*[{\]])", start):
        from keelplan.files.formats.geojson import open_geojson

        open_geojson(source.name, text, opening)
    elif start.startswith("<") and re.search(r"<(?:html|table|!doctype html|div|style)\b", start):
        from keelplan.files.formats.html_table import open_html

        open_html(source.name, text, opening)
    elif start.startswith("mime-version:"):
        raise _unsupported(source, "This is a web archive. Open it in Excel, and save it as xlsx.")
    elif re.match(r"<[?!a-z]", start):
        from keelplan.files.formats.paver_xml import open_paver_xml

        open_paver_xml(source.name, text, opening)
    else:
        open_delimited(source.name, text, opening)


def _unsupported(source: Source, message: str) -> InputError:
    return InputError.single("unsupported_format", message, file=source.name)


def _paver_database(source: Source) -> InputError:
    message = (
        "This is one of PAVER's own database files, which Keelplan cannot open. In PAVER, export "
        "the section inventory, the inspection (condition) history and the work history as "
        "tables, to Excel (xlsx) or CSV, and the map as a shapefile. Then import those."
    )
    return InputError.single("paver_database", message, file=source.name)
