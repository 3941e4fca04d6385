import os

import pytest
from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


def pytest_runtest_setup(item):
    if item.get_closest_marker("public") and not os.environ.get("ASSIGNBENCH_MIRROR"):
        pytest.skip("needs the public instances: set ASSIGNBENCH_MIRROR")
