import pytest

from keelplan_frontend.pages.schedules.timing import timing_fields, timing_of
from keelplan_frontend.web.forms import Form
from tests.frontend.planning.markup import errors_of, fields_of, text_of

SCHEDULES = "/airports/TST/schedules"


@pytest.mark.parametrize(
    ("cron", "repeat"),
    [
        ("0 6 * * *", "daily"),
        ("30 23 * * FRI", "weekly"),
        ("5 0 L * *", "monthly"),
        ("0 6 15 11 *", "yearly"),
        ("0 6 31 * *", "cron"),
        ("05 6 * * *", "cron"),
        ("*/15 * * * 1-5", "cron"),
    ],
)
def test_a_cron_expression_comes_back_from_the_form_as_it_went(cron, repeat):
    fields = timing_fields("cron", cron)
    assert fields["repeat"] == repeat
    assert timing_of(Form(fields)) == {"trigger": "cron", "cron": cron}


def set_up(editor, **typed):
    return editor.post(f"{SCHEDULES}/new", data=fields_of(editor.get(f"{SCHEDULES}/new")) | typed)


def test_a_schedule_is_set_up_edited_and_deleted(plannable, editor):
    typed = {"repeat": "weekly", "time_zone": "America/Chicago", "recipients": "a@x.org; b@x.org"}
    assert "At 06:00 on Monday (America/Chicago)" in text_of(set_up(editor, **typed))
    before = editor.get(f"{plannable}/schedules/1").json()
    assert (before["cron"], before["recipients"]) == ("0 6 * * MON", ["a@x.org", "b@x.org"])
    form = fields_of(editor.get(f"{SCHEDULES}/1/edit"))
    editor.post(f"{SCHEDULES}/1/edit", data=form)
    assert editor.get(f"{plannable}/schedules/1").json() == before
    editor.post(f"{SCHEDULES}/1/edit", data=form | {"weekday": "FRI", "enabled": []})
    assert "At 06:00 on Friday (America/Chicago) Off" in text_of(editor.get(SCHEDULES))
    assert "No schedule yet" in text_of(editor.post(f"{SCHEDULES}/1/delete"))


def test_errors_show_at_their_fields(plannable, editor):
    answer = set_up(editor, repeat="cron", cron="every day", recipients="me", runs="-1")
    assert set(errors_of(answer)) == {"cron", "recipients", "runs"}
    assert set(errors_of(set_up(editor, repeat="daily", time="25:00"))) == {"time"}


def test_a_run_shows_what_changed_from_the_adopted_plan_and_why(
    plan_page, plannable, editor, run_jobs
):
    editor.post(f"{plan_page(name='For the board')}/adopt")
    set_up(editor, runs="0")
    editor.patch(f"{plannable}/facilities/ageing", json={"state": 3, "area_m2": 2000})
    assert "Under way" in text_of(editor.post(f"{SCHEDULES}/1/run"))
    run_jobs()
    said = text_of(editor.get(f"{SCHEDULES}/1"))
    assert "against For the board , which was adopted" in said
    assert "ageing TWA Do nothing Asphalt overlay +128,260 Its branch, surface, area" in said
