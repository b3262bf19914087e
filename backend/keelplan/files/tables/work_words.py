"""What kind of work a description or a code names, and whether a cell says that it was major."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from keelplan.files.formats.grid import Cell
from keelplan.files.tables.cells import keyword, text_of

Kind = Literal[
    "construction",
    "reconstruction",
    "overlay",
    "thin_overlay",
    "restoration",
    "slab_replacement",
    "patching",
    "joint_seal",
    "crack_seal",
    "surface_treatment",
    "upkeep",
]
Material = Literal["asphalt", "concrete"]

IS_MAJOR: dict[Kind, bool | None] = {
    **dict.fromkeys(("construction", "reconstruction", "overlay", "restoration"), True),
    **dict.fromkeys(("thin_overlay", "slab_replacement"), None),
    **dict.fromkeys(("patching", "joint_seal", "crack_seal", "surface_treatment", "upkeep"), False),
}
"""None for the kinds that owners count either way."""

# The first that matches wins: "crack seal and overlay" is an overlay. The numbers are the FAA's
# specification items, and count only where no words do.
_PATTERNS: tuple[tuple[Kind, str], ...] = (
    (
        "reconstruction",
        r"re ?con(st\w*)?|rebuil[dt]\w*|reclamation|reclaim\w*|fdr|rubbli\w+|white ?top\w*|"
        r"(un)?bonded \w* ?overlay|(pavement|full depth|complete|total|full) (\w+ )?replace\w*|"
        r"remov\w+ (and )?replace\w*",
    ),
    (
        "thin_overlay",
        r"(ultra ?)?thin\w* (\w+ )?overlay|overlay (\w+ )?thin|friction course|pfc",
    ),
    (
        "overlay",
        r"over ?la(y\w*|id)|ovly?|ovrly|(ac|hma|asphalt) ol|m and o|inlay\w*|re ?surfac\w+|"
        r"re ?pav\w+|mill\w* (\w+ ){0,3}(fill\w*|pav[ei]\w*|(re)?place\w*|ol)|"
        r"(hot|cold) in place|strengthen\w*",
    ),
    (
        "construction",
        r"(new|initial|original) (\w+ )?(const\w*|pav[ei]\w+)|"
        r"(new|initial|original) (ac|pcc|hma|asphalt|concrete)|construct(ion|ed)?(?! joint)|"
        r"built|exten(sion|d)|expan(sion(?! joint)|d)|widen\w*",
    ),
    (
        "slab_replacement",
        r"(slab|panel)s? (\w+ ){0,2}replace\w*|replace\w* (\w+ ){0,3}(slab|panel)s?",
    ),
    ("restoration", r"restor\w+|cpr|rehab\w*"),
    (
        "surface_treatment",
        r"(fog|slurry|chip|sand|cape|scrub|surface|emulsion|tar|asphalt|pavement) ?seal\w*|"
        r"seal ?coat\w*|slurry|micro ?surf\w+|rejuv\w+|reclamite|surf\w* treat\w*|coal tar|bst|"
        r"gsb",
    ),
    ("joint_seal", r"joints? (\w+ ){0,2}(re ?)?seal\w*|(re ?)?seal\w* (\w+ ){0,3}joints?"),
    (
        "crack_seal",
        r"cr(ac)?ks? ?(\w+ ){0,2}(seal|fill|repair|rout)\w*|"
        r"(seal|fill|rout)\w* (\w+ ){0,2}cracks?|rout\w* (and )?seal\w*",
    ),
    (
        "patching",
        r"patch\w*|pot ?holes?|spalls?|(depth|slab|panel|joint|spot|local\w*) (\w+ )?repairs?",
    ),
    ("surface_treatment", r"p ?6(08|09|23|26|29|30|31|32)r?"),
    ("joint_seal", r"p ?60[45]"),
)
_UPKEEP = (
    r"(re ?)?mark(ings?|ed)?|(re ?)?strip(e|ing)|(re ?)?paint\w*|groov\w+|rubber removal|"
    r"grind\w*|sweep\w*|drain\w*|underseal\w*|(tack|prime) coat|light(s|ing)|sign(s|age)|"
    r"fenc\w+|shoulders?|weeds?|herbicide"
)
_PART_ONLY = r"local\w*|isolated|spot|select\w*|partial(?! depth)|individual|patch(es)?|patching"
_NOT_DONE = r"^no|not|deferred|cancell?ed|planned|proposed|recommended|future|design|study"
_JOINED = re.compile(r"[,;+&/]|\b(?:and|with|plus|then|incl\w*)\b", re.IGNORECASE)
_ASIDE = re.compile(r"\b(?:prior|before|after|following|ahead|of|to|on|over|for|at)\b")
_SEALED_OR_PATCHED: tuple[Kind, ...] = ("surface_treatment", "joint_seal", "crack_seal", "patching")
_MATERIAL = re.compile(
    r"\b(?:(?P<asphalt>a?ac|apc|hma|asph\w*|bitum\w*|flexible|composite|p ?40[13])"
    r"|pcc?|concrete|portland|rigid|slabs?|white ?top\w*|p ?501)\b"
)

# The first half of codes in PAVER's manner, such as OL-AS. Its own list is not published, and
# owners add to it, so a code alone is never taken as proof.
_CODES: dict[str, Kind] = {
    **dict.fromkeys(("NC", "NU"), "construction"),
    **dict.fromkeys(("CR", "SR", "RC"), "reconstruction"),
    **dict.fromkeys(("OL", "ML", "MOL", "OV"), "overlay"),
    **dict.fromkeys(("SS", "ST", "FS"), "surface_treatment"),
    "CS": "crack_seal",
    "JS": "joint_seal",
    "PA": "patching",
    "SL": "slab_replacement",
}
_CODE = re.compile(r"([A-Z]{2,3})(?:[-_ ]?([A-Z]{2,3}\d?))??")
_CODE_MATERIALS: dict[str, Material] = {"AC": "asphalt", "PC": "concrete", "PCC": "concrete"}

_SAYS_MAJOR = {
    **dict.fromkeys(("true", "t", "yes", "y", "x", "1", "checked", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "unchecked", "falsch", "faux"), False),
}
_MARKS = {**dict.fromkeys("✓✔☑☒√", True), "☐": False}
_MINOR_CLASS = re.compile(r"no[nt]major|minor|local|global|preventa?t?ive|routine|stopgap|maint")


@dataclass(frozen=True, slots=True)
class Meaning:
    kind: Kind
    material: Material | None = None
    major: bool | None = None
    """None where the words leave it open."""
    is_hedged: bool = False
    """The words speak of work that may not have been done, or not to this pavement."""


def words_of(text: str) -> str:
    """`MillAndOverlay`, `mill_and_overlay` and `Mill & Overlay` are alike."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:300]))
    return " ".join(re.findall(r"[^\W_]+", text.replace("&", " and ").casefold()))


@lru_cache(maxsize=4096)
def meaning_of_words(text: str) -> Meaning | None:
    words = words_of(text)
    # "Crack sealing prior to overlay" and "seal coat to extend life" are seals.
    head = _ASIDE.split(words)[0]
    is_lesser = (named := _kinds(head)) and named[0] in _SEALED_OR_PATCHED
    if not (kinds := named if is_lesser and not _JOINED.search(text[:300]) else _kinds(words)):
        return Meaning("upkeep", major=False) if _says(_UPKEEP, words) else None
    kind, major = _qualified(kinds, text)
    is_vague_repair = kind == "patching" and "restoration" in kinds
    found = None if kind == "joint_seal" else _MATERIAL.search(words)  # That is the sealant's.
    material: Material | None = found and ("asphalt" if found["asphalt"] else "concrete")
    return Meaning(kind, material, major, is_vague_repair or _says(_NOT_DONE, words))


def _kinds(words: str) -> list[Kind]:
    kinds = [kind for kind, pattern in _PATTERNS if _says(pattern, words)]
    if "slab_replacement" in kinds and "recon" not in words:  # "Remove and replace four slabs"
        return [kind for kind in kinds if kind != "reconstruction"]
    return kinds


def _qualified(kinds: Sequence[Kind], text: str) -> tuple[Kind, bool | None]:
    """What qualifies the work stands in its own clause: "patching and overlay" is an overlay."""
    kind = kinds[0]
    if IS_MAJOR[kind] is False:
        return kind, False
    clauses = map(words_of, _JOINED.split(text[:300].replace("_", " ")))
    clause = next((one for one in clauses if kind in _kinds(one)), words_of(text))
    lesser = next((one for one in kinds if one in _SEALED_OR_PATCHED), None)
    is_beside = lesser in _kinds(clause) and (kind == "construction" or "seal" in clause)
    # Grants call a seal coat "rehabilitate runway".
    if lesser and (kind == "restoration" or (is_beside and kind != "overlay")):
        return lesser, False
    if _says(_PART_ONLY, clause):
        if kind == "slab_replacement":
            return kind, False
        return ("patching", False) if _says(r"patch\w*", clause) else (kind, None)
    is_vague = kind == "restoration" and not _says(r"restor\w+|cpr", clause)
    return kind, None if is_vague or _says(_UPKEEP, clause) else IS_MAJOR[kind]


def meaning_of_code(code: str) -> Meaning | None:
    found = _CODE.fullmatch(code.strip().upper())
    if not found or not (kind := _CODES.get(found[1])):
        return None
    return Meaning(kind, _CODE_MATERIALS.get(found[2] or ""), IS_MAJOR[kind])


def says_major(cell: Cell) -> bool | None:
    """A truth value, a tick, or a class of work such as `Major` or `Localized`."""
    text = text_of(cell)
    word = keyword(re.sub(r"[.,]0+$", "", text))  # Access writes true as -1.
    if word.startswith("major") or _MINOR_CLASS.match(word):
        return word.startswith("major")
    return _SAYS_MAJOR.get(word, _MARKS.get(text))


def is_tick(cell: Cell) -> bool:
    return _MARKS.get(text := text_of(cell), text in ("x", "X"))


def _says(pattern: str, words: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", words) is not None
