"""These tests need build/gabbro, and at $GABBRO_TEST_KAFKA a broker from `scripts/kafka.sh start --secure`."""

import os

import pytest

from tests.kafka.admin import Admin
from tests.kafka.cluster import Cluster


@pytest.fixture(scope="session")
def broker():
    return os.environ["GABBRO_TEST_KAFKA"]


@pytest.fixture
def admin(broker):
    opened = Admin(broker)
    yield opened
    opened.close()


@pytest.fixture
def cluster(broker, tmp_path):
    made = Cluster(broker, tmp_path)
    yield made
    made.kill_all()
