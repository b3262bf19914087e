"""`keelplan export` and `keelplan templates`: files to take away."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from keelplan.cli.output import printable
from keelplan.files.exports.forms import (
    folder_files,
    template_files,
    template_workbook,
    to_geojson,
    to_workbook,
    to_zip,
)
from keelplan.files.sources import is_folder_file
from keelplan.files.text import write_bytes
from keelplan.notices import InputError

Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]


def export(
    code: Annotated[str, typer.Argument(help="The airport's code.")],
    out: Annotated[Path, typer.Argument(help="A folder, or a .zip, .xlsx or .geojson file.")],
    overwrite: Overwrite = False,
) -> None:
    """Write an airport's records, in a form that imports back unchanged."""
    # Imported here, as `keelplan templates` needs no database.
    from keelplan.cli.store import stored
    from keelplan.service.airports.service import get_airport
    from keelplan.service.imports.exports import stored_folder

    _require_suffix(out, (".zip", ".xlsx", ".geojson"))
    with stored() as session:
        folder = stored_folder(session, get_airport(session, code))
    single = {".xlsx": to_workbook, ".geojson": to_geojson}.get(out.suffix.lower())
    _write(out, single(folder) if single else folder_files(folder), overwrite=overwrite)


def templates(
    out: Annotated[Path, typer.Argument(help="A folder for CSV files, or a .zip or .xlsx file.")],
    overwrite: Overwrite = False,
) -> None:
    """Write blank tables to fill in and import."""
    _require_suffix(out, (".zip", ".xlsx"))
    is_workbook = out.suffix.lower() == ".xlsx"
    _write(out, template_workbook() if is_workbook else template_files(), overwrite=overwrite)


def _require_suffix(out: Path, allowed: tuple[str, ...]) -> None:
    if out.suffix.lower() in {".csv", ".xls", ".json", ".geojson", ".gpkg", ".shp"} - set(allowed):
        message = f"Name a folder, or a file that ends in one of {', '.join(allowed)}."
        raise InputError.single("unsupported_format", message, file=str(out))


def _write(out: Path, content: bytes | Mapping[str, bytes], *, overwrite: bool) -> None:
    if out.suffix.lower() == ".zip" and not isinstance(content, bytes):
        content = to_zip(content)
    if isinstance(content, bytes):
        files, present = {out: content}, [out] if out.exists() else []
    else:
        files = {out / name: each for name, each in content.items()}
        present = [path for path in out.glob("*") if is_folder_file(path.name)]
    if present and not overwrite:
        message = "This is already there. Choose another place, or give --overwrite."
        raise InputError.single("file_exists", message, file=str(present[0]))
    # A folder's other files would be read with the new ones, and they are not ours to delete.
    if strays := [path for path in present if path not in files]:
        message = (
            "This would be read as part of the new folder. Remove it, or choose another place."
        )
        raise InputError.single("file_exists", message, file=str(strays[0]))
    for path, each in files.items():
        write_bytes(path, each)
    print(printable(f"Wrote {out}"))
