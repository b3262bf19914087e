"""PCI, as given or from the user's rating scale, and the other bounded numbers of a record."""

from collections.abc import Callable

from keelplan.files.formats.grid import Cell
from keelplan.files.mapping import Field
from keelplan.files.tables.cells import BadCell, caseless, is_not_given, shown, text_of
from keelplan.files.tables.columns import Columns
from keelplan.files.tables.numbers import Spelled, not_a_number
from keelplan.files.tables.units import is_unit
from keelplan.notices import Worded

_LOW_SCALE = 10
_FAR_FROM_ZERO = 25
_LARGEST_AMOUNT = 1e15


def read_pci(columns: Columns, position: int) -> list[float | None]:
    mapping = columns.mapping
    if mapping.ratings:
        return columns.convert(position, _by_scale(mapping.ratings))
    best = mapping.rating_max or 100

    def finish(value: float, number: Spelled) -> float:
        if number.suffix not in ("", "%"):
            raise not_a_number(number.text)
        if not 0 <= value <= best:
            what = "PCI" if best == 100 else "rating"
            message = f"A {what} of {value:g} is outside 0 to {best:g}. Correct it."
            raise BadCell("pci_out_of_range", message)
        return value if best == 100 else round(value * 100 / best, 6)

    values = columns.numbers(position, finish, small=True)
    given = {value for value in values if value is not None}
    if best == 100 and len(given) > 1 and max(given) <= _LOW_SCALE:
        message: str = Worded(
            "No PCI is above {highest:g}. If these are ratings on another scale, give its best "
            "rating[[ (--rating-max)|]].",
            highest=max(given),
        )
        columns.table.warn("possible_rating_scale", message, position)
    is_own_format = columns.roles.has("facility_id") and not columns.roles.surveys
    if 0 in given and min(given - {0}, default=100) > _FAR_FROM_ZERO and not is_own_format:
        message = (
            "A PCI of 0 was read as failed pavement, though no other is near it. "
            "If it means that there was no survey, clear those cells."
        )
        columns.table.warn("zero_pci", message, position)
    return values


def _by_scale(ratings: dict[str, float]) -> Callable[[Cell], float | None]:
    pci_of = {caseless(rating): pci for rating, pci in ratings.items()}

    def read(cell: Cell) -> float | None:
        pci = pci_of.get(caseless(text_of(cell)).removesuffix(".0"))
        if pci is None and not is_not_given(cell):
            message = (
                f"{shown(cell)} is not on the rating scale. Correct it, or add it to the scale."
            )
            raise BadCell("unknown_rating", message)
        return pci

    return read


def read_amounts(columns: Columns, name: Field) -> list[float | None]:
    """Quantities, which may have a unit, and costs."""
    position = columns.roles.fields.get(name)

    def finish(value: float, number: Spelled) -> float:
        if number.suffix and (name == "cost" or not is_unit(number.suffix)):
            raise not_a_number(number.text)
        if not 0 <= value <= _LARGEST_AMOUNT:
            fault = "negative" if value < 0 else "too large"
            raise BadCell("invalid_amount", f"{shown(number.text)} is {fault}. Correct it.")
        return value

    return columns.blanks() if position is None else columns.numbers(position, finish)


def read_whole_numbers(columns: Columns, position: int, allowed: range) -> list[int | None]:
    def finish(value: float, number: Spelled) -> int:
        if number.suffix or not value.is_integer() or int(value) not in allowed:
            message = (
                f"{shown(number.text)} is not a whole number from {allowed[0]} to {allowed[-1]}."
            )
            raise BadCell("out_of_range", f"{message} Correct it.")
        return int(value)

    return columns.numbers(position, finish, small=True)
