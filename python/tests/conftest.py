"""The tests run on whichever multifair Python imports: the wheel's, under .ci/try-python."""

import pytest

import multifair as mf


@pytest.fixture
def charity() -> mf.Instance:
    return mf.Instance(
        {"North": {"Lille": [5, 1, 1], "Arras": [1, 4, 2]}, "Nice": [1, 1, 3]}, weights={"North": 3}
    )
