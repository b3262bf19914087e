from keelplan.service.airports.service import create_airport
from keelplan.service.jobs.service import list_jobs


def sent_to(response):
    assert response.status_code == 303, response.text
    return response.headers["location"]


def test_the_api_adds_a_sample_once(editor, session):
    for _ in range(2):
        added = editor.post("/api/v1/samples/regional").json()
        assert (added["code"], added["simulated"]) == ("PRAIRIE", True)
    assert [job.kind for job in list_jobs(session).items] == ["plan", "fit"]
    assert editor.post("/api/v1/samples/other").status_code == 422


def test_a_real_airport_keeps_its_code(editor, signed_in_as, session):
    create_airport(session, "ORD")
    session.commit()
    assert editor.post("/api/v1/samples/ohare").status_code == 409
    page = signed_in_as("editor").post("/sample-airport", follow_redirects=True)
    assert "a real airport has its code, ORD" in page.text
    assert list_jobs(session).total == 0


def test_the_site_opens_on_the_regional_sample_until_there_is_a_real_airport(signed_in_as, session):
    browser = signed_in_as("editor")
    browser.follow_redirects = False
    assert sent_to(browser.post("/sample-airport")) == "/airports/ORD"
    assert 'value="regional"' in browser.get("/new-airport").text
    added = browser.post("/sample-airport", data={"sample": "regional"})
    assert sent_to(added) == sent_to(browser.get("/")) == "/airports/PRAIRIE"
    assert browser.post("/sample-airport", data={"sample": "other"}).status_code == 404
    create_airport(session, "TST")
    session.commit()
    assert sent_to(browser.get("/")) == "/airports"
