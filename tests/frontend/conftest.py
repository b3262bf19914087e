import pytest


@pytest.fixture
def app(settings, store):
    from keelplan_frontend.app import create_app
    from tests.stores import with_warm_routes

    return with_warm_routes(create_app(settings, store))
