"""The usual words for surfaces, uses and locations."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from keelplan.files.tables.cells import caseless, keyword


def _by_word(words: Mapping[str, str]) -> dict[str, str]:
    return {word: name for name, text in words.items() for word in (name.lower(), *text.split())}


SURFACE_CODES = {code.lower(): code for code in ("AC", "AAC", "APC", "PCC", "ST", "GR")}
SURFACES = _by_word(
    {
        "AC": "asphalt asphaltconcrete asphalticconcrete asp asph hma bituminous flexible",
        "AAC": "asphaltoverasphalt asphaltonasphalt asphaltoverac acoverac asphaltoverlayoverac",
        "APC": "asphaltoverpcc asphaltonpcc acoverpcc asphaltoverconcrete asphaltonconcrete "
        "asphaltoverlayoverpcc composite",
        "PCC": "concrete portlandcementconcrete cementconcrete conc rigid",
        "ST": "surfacetreatment",
        "GR": "gravel",
    }
)
USES = _by_word(
    {
        "runway": "runways rw rwy",
        "taxiway": "taxiways tw twy",
        "apron": "aprons ap ramp",
        "roadway": "roadways road roads street",
        "taxilane": "",
        "helipad": "",
        "overrun": "",
        "parking": "",
        "shoulder": "",
    }
)
LOCATIONS = _by_word(
    {
        "keel": "k c center centre centerline centreline keelsection",
        "outband": "o w outboard outer wing wings edge",
    }
)
SEVERITIES = _by_word({"L": "low", "M": "medium med moderate", "H": "high"})


def surface_in_words(text: str) -> str | None:
    """The code for `Asphalt`, or for words and code together, as in `Asphalt Concrete (AC)`."""
    codes = {SURFACES.get(keyword(piece)) for piece in re.split(r"\(| [-–] ", text)}
    return SURFACES.get(keyword(text)) or (codes.pop() if len(codes) == 1 else None)


class Spellings:
    """One spelling for names that differ only in letter case and spacing."""

    def __init__(self, preferred: Iterable[str] = ()) -> None:
        self._exact = frozenset(names := list(preferred))
        self._chosen = {caseless(name): name for name in reversed(names)}

    def learn(self, counts: Counter[str]) -> None:
        """Of the names not met before, the commonest spelling wins."""
        for name, _ in counts.most_common():
            self._chosen.setdefault(caseless(name), name)

    def of(self, name: str) -> str:
        return name if name in self._exact else self._chosen.get(caseless(name), name)


def by_keyword(names: Iterable[str]) -> dict[str, str]:
    """For matching `Asphalt Overlay` to `asphalt_overlay`. The earlier name wins."""
    return {keyword(name): name for name in reversed(list(names)) if keyword(name)}
