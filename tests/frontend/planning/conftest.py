import pytest


@pytest.fixture
def plan_page(make_plan):
    """`plan_page(runs=2)` plans TST, and gives the address of the plan's page."""
    return lambda **body: f"/airports/TST/plans/{make_plan(**body)['id']}"
