"""Chores, own rows and defined estimates."""

from fractions import Fraction

import pandas
import pytest

import multifair as mf

ROWS = {"Sciences": {"Physics": [2, 5], "Biology": [4, 1]}, "Arts": [1, 1]}


def test_chores_and_own_rows_round_trip():
    instance = mf.Instance(ROWS, chores=True, own={"Sciences": [3, 1]})
    assert instance.chores and not mf.Instance(ROWS).chores
    assert instance.own == {"Sciences": {"g1": 3, "g2": 1}}
    assert list(instance.utilities) == ["Physics", "Biology", "Arts"]
    assert mf.Instance(instance.to_json()) == instance
    changed = instance.with_utility("Arts", "g1", 7)
    assert (changed.chores, changed.own, changed.utilities["Arts"]["g1"]) == (True, instance.own, 7)


def test_negative_numbers_are_negated():
    negated = {"Sciences": {"Physics": [-2, -5], "Biology": [-4, -1]}, "Arts": [-1, -1]}
    actual = mf.Instance(negated, chores=True, own={"Sciences": {"g1": -3, "g2": 0}})
    assert actual == mf.Instance(ROWS, chores=True, own={"Sciences": [3, 0]})


def test_welfare_is_the_least_total_cost():
    assert mf.solve(ROWS, chores=True, notion="any", maximize="welfare").welfare == 2


def test_missing_cost_is_refused():
    rows = {"Ann": {"bins": 1}, "Bob": {"bins": 2, "lawn": 3}}
    with pytest.raises(mf.InputError, match="no cost"):
        mf.Instance(rows, chores=True)
    assert mf.Instance(rows, chores=True, missing_cost=9).utilities["Ann"]["lawn"] == 9
    with pytest.raises(mf.InputError, match="no cost"):
        mf.Instance(pandas.DataFrame([[1.5, 2], [None, None], [7, 4]]), chores=True)


@pytest.mark.parametrize(
    ("own", "message"),
    [({"Arts": [1, 1]}, "is a leaf"), ({"Law": [1, 1]}, "no node"), ({"Sciences": [1]}, "2 items")],
)
def test_invalid_own_row_is_refused(own, message):
    with pytest.raises(mf.InputError, match=message):
        mf.solve(ROWS, own=own)


def test_own_row_decides_own_notions():
    allocation = {"Physics": ["g2"], "Arts": ["g1"]}
    verdict = mf.check(ROWS, allocation, own={"Sciences": [3, 1]}, notion="own-wef")
    assert verdict.violations[-1].envier == "Sciences"
    assert verdict.violations[-1].alpha == Fraction(1, 6)


def test_generate_and_notions_take_chores():
    assert mf.generate(leaves=2, chores=True)[0].chores
    assert "cost(j)" in mf.notions("agno-wef1", chores=True)["agno-wef1"]


def test_answer_with_a_defined_estimate_renders():
    answer = mf.solve(ROWS, define="estimate mix = 1/2*pess + 1/2*opt", notion="mix-wef1")
    assert list(answer.definitions) == ["estimate mix"]
    assert "estimate mix = " in answer._repr_html_()
