from keelplan.accounts.first_start import first_sign_in_link


def test_liveness_and_the_description_need_no_token(stranger):
    assert stranger.get("/healthz").json() == {"status": "ok"}
    assert stranger.get("/openapi.json").json()["info"]["title"] == "Keelplan"


def test_even_an_unknown_route_under_the_prefix_asks_for_a_token(stranger, viewer):
    refused = stranger.get("/api/v1/nothing")
    assert refused.status_code == 401
    assert refused.headers["content-type"] == "application/problem+json"
    assert viewer.get("/api/v1/nothing").status_code == 404


def test_the_first_link_signs_in_once(store, new_client):
    link = first_sign_in_link(store, "http://testserver")
    first, second = new_client(follow_redirects=False), new_client(follow_redirects=False)
    assert first.get(link).status_code == 303
    assert first.get("/api/v1/nothing").status_code == 404
    assert second.get(link).status_code == 401
