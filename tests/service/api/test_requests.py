import pytest
from sqlalchemy import event
from sqlalchemy.exc import OperationalError

AIRPORTS = "/api/v1/airports"
JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    "body",
    [
        "{not json",
        "[]",
        '{"code": "A", "name": "two\\nlines"}',
        '{"code": "A", "name": "a\\u0000b"}',
        '{"code": "A", "name": "\\ud800"}',
        '{"code": "A", "\\ud800": 1}',
        '{"code": "A", "version": NaN}',
        '{"code": ' + "[" * 5000 + "]" * 5000 + "}",
        b"\xff\xfe\x00",
    ],
    ids=range(9),
)
def test_a_body_that_cannot_be_stored_is_refused_as_a_problem(editor, body):
    refused = editor.post(AIRPORTS, content=body, headers=JSON)
    assert refused.status_code in (400, 422)
    assert refused.headers["content-type"] == "application/problem+json"
    assert editor.get(AIRPORTS).json()["total"] == 0


def test_json_sent_as_a_form_by_curl_is_told_which_header_it_lacks(editor):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    refused = editor.post(AIRPORTS, content='{"code": "A"}', headers=form)
    assert "Content-Type: application/json" in refused.json()["detail"]


@pytest.mark.parametrize("declared", [True, False])
def test_a_body_past_the_limit_is_refused_whether_or_not_it_says_its_length(editor, declared):
    body = b" " * (4 * 2**20 + 1)
    refused = editor.post(AIRPORTS, content=body if declared else iter([body]), headers=JSON)
    assert refused.status_code == 413
    assert "KEELPLAN_MAX_REQUEST_MB" in refused.json()["detail"]


@pytest.mark.parametrize("query", ["limit=0", "limit=5001", "offset=" + "9" * 30, "search=%00"])
def test_a_bad_query_is_refused(viewer, query):
    assert viewer.get(f"{AIRPORTS}?{query}").status_code in (400, 422)


def test_a_write_is_acknowledged_only_after_its_commit(editor, store):
    def fail(_connection):
        raise OperationalError("COMMIT", None, OSError("the server went away"))

    event.listen(store.engine, "commit", fail)
    refused = editor.post(AIRPORTS, json={"code": "A"})
    event.remove(store.engine, "commit", fail)
    assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
    assert editor.get(AIRPORTS).json()["total"] == 0


def test_a_wrong_method_is_told_all_the_right_ones(editor):
    refused = editor.post(f"{AIRPORTS}/ORD")
    assert (refused.status_code, refused.headers["allow"]) == (405, "DELETE, GET, PATCH, PUT")
