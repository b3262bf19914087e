import pytest


@pytest.fixture
def on_redis(deployment, redis):
    deployment.set(broker_url=redis.url)
    return redis
