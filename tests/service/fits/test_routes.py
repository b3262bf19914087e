import pytest

from keelplan.service.store.columns import now


def test_the_forecast_starts_from_the_stated_states_and_decays(plannable, viewer):
    def chances(years):
        answer = viewer.get(f"{plannable}/forecast?date={now().year + 1 + years}-01-01").json()
        return {one["facility_id"]: one["state_probability"] for one in answer["facilities"]}

    assert (chances(0)["worn"], chances(0)["new/1"]) == ([0, 0, 1], [1, 0, 0])
    assert chances(10)["new/1"][0] < 0.9
    assert viewer.get(f"{plannable}/forecast?date=2100").json()["date"] == "2100-01-01"


def test_the_outlook_gives_one_facilitys_remaining_life(plannable, viewer):
    (worn,) = viewer.get(f"{plannable}/outlook?facility_id=worn&years=2").json()["facilities"]
    assert (worn["remaining_life"]["high"], len(worn["pci"]["expected"])) == (0, 3)
    assert viewer.get(f"{plannable}/outlook?facility_id=none").status_code == 404


@pytest.mark.parametrize("route", ["forecast", "outlook"])
@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_the_ends_of_the_calendar_are_no_server_error(plannable, viewer, route, day):
    assert viewer.get(f"{plannable}/{route}?date={day}").status_code in (200, 422)


def test_a_jump_in_pci_is_listed_until_it_is_dismissed(plannable, editor):
    for year, pci in (("2010", 50), ("2014", 98)):
        editor.post(
            f"{plannable}/inspections", json={"facility_id": "worn", "date": year, "pci": pci}
        )
    (jump,) = editor.get(f"{plannable}/unrecorded-work").json()["items"]
    dismissal = {"facility_id": "worn", "date": jump["likely_date"], "action": "do_nothing"}
    editor.post(f"{plannable}/work", json=dismissal).raise_for_status()
    assert editor.get(f"{plannable}/unrecorded-work").json()["total"] == 0
