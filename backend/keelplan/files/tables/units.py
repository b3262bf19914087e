"""Units of length and area, as people spell them."""

from keelplan.files.tables.cells import keyword

METRES = {
    "m": 1.0,
    "cm": 0.01,
    "km": 1000.0,
    "in": 0.0254,
    "ft": 0.3048,
    "yd": 0.9144,
    "mi": 1609.344,
}
SQUARE_METRES = {"m2": 1.0, "ft2": 0.09290304, "yd2": 0.83612736, "acre": 4046.8564224, "ha": 1e4}

_LENGTH_WORDS = {
    "m": "m meter meters metre metres",
    "ft": "ft foot feet lf",
    "yd": "yd yds yard yards",
    "in": "in inch inches",
    "cm": "cm",
    "km": "km",
    "mi": "mi mile miles",
}
LENGTH_UNITS = {word: unit for unit, words in _LENGTH_WORDS.items() for word in words.split()}
AREA_UNITS = {
    **{
        form.format(word): f"{unit}2"
        for word, unit in LENGTH_UNITS.items()
        for form in ("{}2", "sq{}", "square{}", "{}sq")
        if f"{unit}2" in SQUARE_METRES
    },
    "sf": "ft2",
    "sft": "ft2",
    "sy": "yd2",
    "syd": "yd2",
    "sm": "m2",
    "qm": "m2",
    "acre": "acre",
    "acres": "acre",
    "ha": "ha",
    "hectares": "ha",
}
CURRENCIES = ("usd", "us", "dollars", "eur", "gbp", "cad", "aud", "nzd", "chf", "jpy", "inr")
COUNTS = ("count", "each", "ea", "slab", "slabs", "ton", "tons", "t", "gal", "cy", "m3")


def area_unit(text: str) -> str | None:
    return AREA_UNITS.get(keyword(text))


def length_unit(text: str) -> str | None:
    return "ft" if text.strip() in ("'", "’") else LENGTH_UNITS.get(keyword(text))


def is_unit(text: str) -> bool:
    word = keyword(text)
    return word in AREA_UNITS or word in LENGTH_UNITS or word in CURRENCIES or word in COUNTS
