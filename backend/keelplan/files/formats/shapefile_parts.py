"""Shapefiles: shapes (.shp), their table (.dbf) and their coordinate system (.prj)."""

import codecs
import io
import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any

import shapefile

from keelplan.files.formats.geometry import projection_from
from keelplan.files.formats.grid import Grid, Opening, damage_refused
from keelplan.files.formats.layer import Feature, keep_layer
from keelplan.files.sources import Source
from keelplan.files.text import decode, decode_and_tell
from keelplan.notices import InputError, Notice

# pyshp logs a paragraph for each ring that is wound the wrong way, which it then reads rightly.
logging.getLogger("shapefile").setLevel(logging.ERROR)


def open_shapefile(sources: Sequence[Source], opening: Opening) -> None:
    parts = {source.path.suffix: source for source in sources}
    file = parts.get(".shp", sources[0]).name
    if ".dbf" not in parts:
        message = "A shapefile needs its .dbf, and its .prj, beside its .shp. Zip them together."
        raise InputError.single("missing_file", message, file=file)
    crs = decode(parts[".prj"].content, file=file).strip() if ".prj" in parts else None
    crs = crs or opening.mapping.crs
    if ".shp" in parts and not crs:
        message = (
            "The shapefile has no .prj, so its coordinates were taken as longitude and latitude. "
            "If they are not, add the .prj or give `crs` in the mapping."
        )
        opening.warnings.append(Notice("crs_assumed", message, file=file))
    projection = projection_from(crs, file)
    with damage_refused("shapefile", file), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        keep_layer(Grid(file), _features(parts, opening), projection, opening)


def _features(parts: dict[str, Source], opening: Opening) -> Iterator[Feature]:
    streams: dict[str, Any] = {
        suffix[1:]: io.BytesIO(parts[suffix].content)
        for suffix in (".shp", ".shx", ".dbf")
        if suffix in parts
    }
    # Latin-1 keeps every byte, so that the true encoding can be settled from all the text at once.
    with shapefile.Reader(**streams, encoding="latin-1") as reader:
        names = [field[0] for field in reader.fields[1:]]
        opening.allowance.spend_cells(len(reader) * len(names), parts[".dbf"].name)
        records = [reader.record(index) for index in range(len(reader))]
        texts = [text for each in (names, *records) for text in each or () if isinstance(text, str)]
        spelled = _decoded(texts, parts, opening)
        has_shapes = ".shp" in parts
        shapes = reader.iterShapes() if has_shapes else repeat(None, len(records))
        for number, (record, shape) in enumerate(zip(records, shapes, strict=True), 1):
            if record is not None:  # None is a deleted record.
                values = (spelled.get(value, value) for value in record)
                properties = dict(zip((spelled.get(n, n) for n in names), values, strict=True))
                yield (
                    number,
                    properties,
                    shape.__geo_interface__ if shape and shape.points else None,
                )


def _decoded(texts: list[str], parts: dict[str, Source], opening: Opening) -> dict[Any, str]:
    foreign = [text for text in dict.fromkeys(texts) if not text.isascii()]
    if not foreign:
        return {}
    code_page = _code_page(parts[".cpg"].content.decode("latin-1")) if ".cpg" in parts else None
    whole = Source(parts[".dbf"].name, "\t".join(foreign).encode("latin-1"))
    pieces = opening.text_of(whole, code_page).split("\t")
    if len(pieces) == len(foreign):
        return dict(zip(foreign, pieces, strict=True))
    return {t: decode_and_tell(t.encode("latin-1"), code_page=code_page)[0] for t in foreign}


def _code_page(declared: str) -> str | None:
    """Python's name for what a .cpg says. None for Unicode, and for a name such as `System`."""
    name = re.sub(r"^(?:ANSI |OEM )?(\d{3,4})$", r"cp\1", declared.strip().upper())
    name = re.sub(r"^(?:ISO[ _-]?)?8859[ _-]?", "iso8859-", name)
    try:
        known = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return None if known.startswith("utf") else known
