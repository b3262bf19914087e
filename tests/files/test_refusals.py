"""Files that are damaged, too large or of the wrong kind get a clear refusal."""

import io
import json
import random
import zipfile

import pytest

from keelplan.files import limits
from keelplan.files.mapping_toml import mapping_to_toml, parse_mapping
from keelplan.files.reading_json import reading_to_dict
from keelplan.files.text import read_bytes
from keelplan.notices import InputError
from tests.files.forms import FORMATS, PAVER_XML, TABLE, as_csv, as_xlsx, as_zip, faults, read

SAMPLES = {**FORMATS, "paver.xml": PAVER_XML.encode}
SCRAPS = [
    b'"',
    b",",
    b";",
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"9" * 30,
    b"{",
    b"[]",
    b"null",
    b"<",
    b"'",
]


def mangled(content, chance):
    """An archive is mangled inside as well as out, or its checksums would catch everything."""
    if content.startswith(b"PK") and chance.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(sorted(files))
        return as_zip({**files, name: mangled(files[name], chance)})
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        scrap = chance.choice([*SCRAPS, chance.randbytes(2), content[at // 2 : at // 2 + 20]])
        resume = chance.choice([at, at + len(scrap), at + len(scrap), at + 40, len(content)])
        content = content[:at] + scrap + content[resume:]
    return content


@pytest.mark.parametrize("name", SAMPLES)
def test_mangled_files_are_read_or_refused_by_name(name):
    chance, content, refusals = random.Random(name), SAMPLES[name](), 0
    for _ in range(80):
        reading = read(mangled(content, chance), name)
        json.dumps(reading_to_dict(reading), allow_nan=False, ensure_ascii=False).encode()
        assert all(notice.file.startswith(name) and notice.message for notice in reading.errors)
        refusals += bool(reading.errors)
    assert refusals > 10


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("airport.e70", as_zip({"data": "x"}), "paver_database"),
        ("AIRPORT.E65", b"anything", "paver_database"),
        ("renamed.dat", b"\0\1\0\0Standard Jet DB", "paver_database"),
        ("report.pdf", b"%PDF-1.7", "unsupported_format"),
        ("book.ods", as_zip({"mimetype": "x"}), "unsupported_format"),
        ("nested.zip", as_zip({"inner.zip": as_zip({"t.csv": "id\na"})}), "unsupported_format"),
        ("other.xml", b"<kml/>", "unsupported_format"),
        ("photo.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(32)) * 9, "not_text"),
        ("empty.csv", b" \n", "empty_file"),
        ("alone.shp", b"\0\0\x27\x0a", "missing_file"),
        ("quote.csv", b'id,branch,surface\na,"RW,AC\nb,RW,AC\n', "unclosed_quote"),
        ("quotes.csv", b'id,branch,surface\na,"RW,AC\nb,RW,AC\nc,RW",AC\n', "unclosed_quote"),
        ("twice.csv", b"id,date,PCI,pci\na,2020,50,60", "duplicate_column"),
        (
            "entity.xml",
            b'<!DOCTYPE p [<!ENTITY a "b">]><pavementData>&a;</pavementData>',
            "xml_entities",
        ),
        ("deep.xml", b"<pavementData>" + b"<a>" * 40, "too_deep"),
        ("deep.json", b'{"features":' + b"[" * 100_000, "too_deep"),
        ("wide.csv", b"id" + b",x" * 1000, "too_large"),
    ],
)
def test_what_cannot_be_read(name, content, code):
    reading = read(content, name)
    assert [notice.code for notice in reading.errors] == [code]
    assert reading.blocked


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b"<sheetData>", b"<a>" * 100 + b"</a>" * 100 + b"<sheetData>", "too_deep"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "xml_entities"),
    ],
    ids=["nesting", "entities"],
)
def test_the_xml_inside_a_workbook_keeps_to_the_limits(old, new, code):
    with zipfile.ZipFile(io.BytesIO(as_xlsx({"a": TABLE}))) as book:
        parts = {name: book.read(name).replace(old, new) for name in book.namelist()}
    assert faults(read(as_zip(parts))) == [(code, None, None)]


def test_paver_s_database_gets_advice():
    assert "export" in read(b"x", "airport.e70").errors[0].message


@pytest.mark.parametrize(("limit", "value"), [("MAX_ROWS", 3), ("MAX_CELLS", 20)])
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_keeps_to_the_limits(name, limit, value, monkeypatch):
    monkeypatch.setattr(limits, limit, value - 1)
    assert {notice.code for notice in read(SAMPLES[name](), name).errors} == {"too_large"}


def test_an_archive_is_refused_by_its_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    archive = as_zip({"t.csv": as_csv(TABLE) + "\n" * 10_000})
    assert faults(read(archive, "t.zip")) == [("too_large", None, None)]


def test_a_cell_in_the_far_corner_does_not_make_a_huge_sheet():
    def stray(book):
        book["a"]["XFD1048576"] = "x"

    assert faults(read(as_xlsx({"a": TABLE}, stray))) == [("too_large", None, None)]


def test_a_file_is_refused_by_its_size(tmp_path):
    (tmp_path / "t.csv").write_bytes(b"x" * 101)
    with pytest.raises(InputError, match="too_large"):
        read_bytes(tmp_path / "t.csv", max_bytes=100)


def test_a_mapping_file_comes_back_unchanged():
    mapping = parse_mapping('ignore = ["a"]\n[defaults]\ndate = 2018-06-01\narea_m2 = 50')
    assert mapping.defaults == {"date": "2018-06-01", "area_m2": 50}
    assert parse_mapping(mapping_to_toml(mapping)) == mapping


def test_a_mapping_as_people_type_and_paste_it():
    text = '```toml\narea_unit = "Sq Ft"\ndate_order = "DMY"\nignore = "Su\u0308d"\n```'
    mapping = parse_mapping(text)
    assert (mapping.area_unit, mapping.date_order, mapping.ignore) == ("ft2", "dmy", ("S\xfcd",))


def test_a_bad_mapping_gets_every_error():
    with pytest.raises(InputError) as caught:
        parse_mapping('area_unit = "roods"\nunits = 1\n[columns]\ncolour = "x"', file="m.toml")
    assert {notice.column for notice in caught.value.notices} == {
        "area_unit",
        "units",
        "columns.colour",
    }
    assert faults(read("id,pci\na,5", defaults={"date": "1/2/2020", "area_m2": -1})) == [
        ("invalid_mapping", None, "defaults.date"),
        ("invalid_mapping", None, "defaults.area_m2"),
    ]
