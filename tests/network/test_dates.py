import pytest

from keelplan.network.dates import PartialDate


@pytest.mark.parametrize(
    ("text", "precision", "start", "end"),
    [
        ("2001", "year", 2001, 2002),
        ("2001-02", "month", 2001 + 31 / 365, 2001 + 59 / 365),
        ("2004-12-31", "day", 2004 + 365 / 366, 2005),
    ],
)
def test_a_date_keeps_its_precision(text, precision, start, end):
    date = PartialDate.parse(text)
    assert (str(date), date.precision) == (text, precision)
    assert (date.start, date.end) == pytest.approx((start, end), abs=1e-9)


@pytest.mark.parametrize("text", ["", "01", "2001-13", "2001-00", "2001-02-30", "0000"])
def test_impossible_dates_are_refused(text):
    with pytest.raises(ValueError):
        PartialDate.parse(text)


def test_a_year_overlaps_its_own_days_only():
    assert PartialDate(2001).overlaps(PartialDate(2001, 12, 31))
    assert not PartialDate(2001).overlaps(PartialDate(2002, 1))
