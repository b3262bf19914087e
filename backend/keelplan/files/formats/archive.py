"""Zip archives, unpacked in memory and within the limits."""

import io
import zipfile
from collections.abc import Iterable

from keelplan.files.formats.grid import damage_refused
from keelplan.files.limits import MAX_FILES, Allowance, too_large
from keelplan.files.sources import Source
from keelplan.notices import InputError

_ENCRYPTED = 0x1
# A workbook is an archive too, with a part for every sheet, drawing and picture.
_MAX_MEMBERS = 10 * MAX_FILES


def member_names(source: Source, allowance: Allowance) -> list[str]:
    """The files in an archive. Their stated sizes bind: `zipfile` reads no further."""
    if source.content.count(b"PK\1\2") > 2 * _MAX_MEMBERS:
        raise too_large(f"{_MAX_MEMBERS:,} files in an archive", source.name)
    with damage_refused("archive", source.name), _opened(source) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
    if len(members) > _MAX_MEMBERS:
        raise too_large(f"{_MAX_MEMBERS:,} files in an archive", source.name)
    allowance.spend_unpacked(sum(member.file_size for member in members), source.name)
    if any(member.flag_bits & _ENCRYPTED for member in members):
        message = "The archive has a password. Unpack it, and import the files in it."
        raise InputError.single("protected_file", message, file=source.name)
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in members):
        message = "The archive is packed in an unusual way. Unpack it, and import the files in it."
        raise InputError.single("unsupported_format", message, file=source.name)
    names = dict.fromkeys(member.filename for member in members)
    return [name for name in names if not name.startswith("__MACOSX/")]


def unpacked_size(source: Source) -> int:
    """In bytes, for any file."""
    if not source.content.startswith(b"PK") or source.content.count(b"PK\1\2") > _MAX_MEMBERS:
        return len(source.content)
    try:
        with damage_refused("archive", source.name), _opened(source) as archive:
            return sum(member.file_size for member in archive.infolist())
    except InputError:
        return len(source.content)


def unpack(source: Source, names: Iterable[str]) -> list[Source]:
    with damage_refused("archive", source.name), _opened(source) as archive:
        return [Source(f"{source.name}/{name}", _content(archive, name)) for name in names]


def _content(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)


def _opened(source: Source) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(source.content))
