import pytest


@pytest.fixture
def app(settings, store):
    from keelplan_frontend.app import create_app

    return create_app(settings, store)
