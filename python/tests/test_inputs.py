"""Python's data as instances."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest

import multifair as mf

EXAMPLES = Path(__file__).parents[2] / "examples"


def list_rows(instance):
    return [list(row.values()) for row in instance.utilities.values()]


def test_nested_dicts_are_a_tree(charity: mf.Instance) -> None:
    assert charity.children["North"] == ["Lille", "Arras"]
    assert charity.leaves == ["Lille", "Arras", "Nice"]
    assert (charity.weights["North"], charity.weights["Nice"]) == (Fraction(3), Fraction(1))
    assert charity.utilities["Arras"] == {"g1": Fraction(1), "g2": Fraction(4), "g3": Fraction(2)}
    assert pickle.loads(pickle.dumps(charity)) == charity


def test_numbers_are_exact() -> None:
    row = [0.1, Fraction(5, 21), Decimal("2.5"), "1/3", 10**30, True, numpy.float32(0.1)]
    read = list(mf.Instance([row]).utilities["a1"].values())
    assert read == [Fraction(text) for text in ["1/10", "5/21", "5/2", "1/3", "1e30", "1", "1/10"]]


def test_leaves_name_items_and_no_name_is_reserved() -> None:
    instance = mf.Instance({"tree": {"rice": 2}, "items": {"milk": 1}, 7: {"é\n": 3}})
    assert instance.items == ["rice", "milk", "é\n"]
    assert instance.utilities["7"] == {"rice": Fraction(0), "milk": Fraction(0), "é\n": Fraction(3)}


@pytest.mark.parametrize("make", [list, tuple, numpy.array, pandas.DataFrame])
def test_a_matrix_has_a_row_per_leaf(make: Any) -> None:
    instance = mf.Instance(make([[5, 2], [2, 4], [3, 0]]), weights=numpy.array([1, 2, 3]))
    assert [list(row.values()) for row in instance.utilities.values()] == [[5, 2], [2, 4], [3, 0]]
    assert instance.weights["a3"] == 3


def test_a_frame_is_read_as_its_file_is() -> None:
    file = EXAMPLES / "food-charity.csv"
    frame = pandas.read_csv(file)
    assert mf.Instance(frame) == mf.read(file)
    assert mf.Instance(frame.set_index(["region", "city"])) == mf.read(file)
    assert mf.Instance(frame[frame.region == "South"]).leaves == ["Marseille", "Nice", "Toulon"]


def test_an_index_names_the_leaves() -> None:
    frame = pandas.DataFrame({"rice": [1.5, None], "van": [True, False]}, index=["Ann", "Bob"])
    assert mf.Instance(frame).utilities == {
        "Ann": {"rice": Fraction(3, 2), "van": 1},
        "Bob": {"rice": 0, "van": 0},
    }
    frame.index = pandas.Index([101, 205], name="room")
    assert mf.Instance(frame).leaves == ["101", "205"]


def test_keywords_add_a_tree_copies_and_limits() -> None:
    instance = mf.Instance(
        [[1, 2]] * 4,
        items=["law", "art"],
        tree="groups:2",
        copies={"law": numpy.int64(3)},
        limits=[{"items": {"law"}, "atMost": 1}],
    )
    assert instance.copies == {"law": 3, "art": 1}
    assert len(instance.children) == 7
    assert not mf.check(instance, {"a1": ["law", "law"]}).fair
    assert mf.check(instance, {"a1": ["law", "law"]}).broken_limits[0]["held"] == 2


def test_frame_keeps_rows_whose_values_are_all_missing():
    for frame in [
        pandas.DataFrame([[1, 4], [math.nan, math.nan], [3, 2]]),
        pandas.DataFrame([[1, 4], [None, None], [3, 2]], dtype=object),
        pandas.DataFrame([[1, 4], [None, None], [3, 2]], dtype="Int64"),
    ]:
        assert list_rows(mf.Instance(frame)) == [[1, 4], [0, 0], [3, 2]]
    assert list_rows(mf.Instance(pandas.DataFrame([1, math.nan]))) == [[1], [0]]


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize(
    "convert", [numpy.array, pandas.DataFrame, lambda rows: [pandas.Series(row) for row in rows]]
)
def test_rounding_error_does_not_change_the_verdict(convert, dtype):
    data = convert(numpy.array([[1, 2, 3], [1, 2, 3]], dtype=dtype) / 6)
    answer = mf.solve(data, notion="agno-wef")
    assert answer.status == "exists"
    assert list_rows(answer.instance)[0] == [Fraction(1, 6), Fraction(1, 3), Fraction(1, 2)]


def test_float_rule_applies_to_weights_and_alpha():
    assert mf.solve([[1, 1], [1, 1]], weights=[0.1 * 3, 0.3], notion="agno-wef").status == "exists"
    answer = mf.solve([[5, 6], [5, 6]], notion="agno-wef", alpha=5 / 6)
    assert (answer.status, answer.target) == ("exists", Fraction(5, 6))


@pytest.mark.parametrize(
    "value, expected",
    [
        (1 / 9973, "1/9973"),
        (1 / 10007, str(1 / 10007)),
        (1 / 6 + 4 * math.ulp(1 / 6), "1/6"),
        (1 / 6 + 5 * math.ulp(1 / 6), str(1 / 6 + 5 * math.ulp(1 / 6))),
        (numpy.float32(1 / 97), "1/97"),
        (numpy.float32(1 / 101), str(numpy.float32(1 / 101))),
        (123456789012.1, "123456789012.1"),
        (1e-300, "1e-300"),
        ("0.16666666666666666", "0.16666666666666666"),
        (Decimal("0.16666666666666666"), "0.16666666666666666"),
    ],
)
def test_float_rule_boundaries(value, expected):
    assert list_rows(mf.Instance([[value]])) == [[Fraction(expected)]]


def test_decimal_in_frame_stays_exact():
    value = Decimal("0.16666666666666666")
    assert list_rows(mf.Instance(pandas.DataFrame([[value, 1]]))) == [[Fraction(value), 1]]


def test_exact_floats_keep_their_digits():
    assert list_rows(mf.Instance([[1 / 6]], floats="exact")) == [[Fraction(str(1 / 6))]]


def test_instance_rejects_modification(charity):
    for instance in [charity, pickle.loads(pickle.dumps(charity))]:
        with pytest.raises(TypeError, match="immutable"):
            instance.utilities["Lille"]["g1"] = 100
        with pytest.raises(TypeError, match="immutable"):
            instance.weights.update(North=1)
        with pytest.raises(TypeError, match="immutable"):
            instance.children["North"].append("Lens")
        with pytest.raises(AttributeError, match="immutable"):
            instance.capacity = 1
    assert pandas.DataFrame(charity.utilities).shape == (3, 3)
    copy.deepcopy(charity.utilities)["Lille"]["g1"] = 100
    assert charity.with_utility("Lille", "g1", 1 / 3).utilities["Lille"]["g1"] == Fraction(1, 3)
    assert charity.utilities["Lille"]["g1"] == 5


def test_instance_reads_its_own_json():
    for name in mf.examples():
        instance = mf.read(name)
        assert mf.Instance(instance.to_json()) == instance


def test_ambiguous_table_lists_readings_as_keywords(tmp_path):
    file = tmp_path / "ranks.csv"
    file.write_text(
        "student,A,B,C,D\nAnn,1,2,3,4\nBob,2,1,4,3\nCy,4,3,1,2\nDi,3,4,2,1\nEd,1,3,2,4\n"
    )
    with pytest.raises(mf.InputError) as caught:
        mf.solve(file)
    readings = pickle.loads(pickle.dumps(caught.value)).readings
    assert {"cells": "ranks"} in readings
    assert len({mf.read(file, **keywords) for keywords in readings}) == len(readings) > 1


def test_answer_has_the_reading_of_its_table():
    file = EXAMPLES / "food-charity.csv"
    answer = mf.solve(file)
    assert mf.read(file, **answer.reading["options"]) == answer.instance
    assert answer.json["reading"]["options"][0].startswith("--")
    assert mf.solve("theorem-5").reading is None


def test_warning_points_to_callers_line() -> None:
    with pytest.warns(mf.InputWarning, match="no items") as caught:
        mf.solve({"A": [], "B": []})
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "data, options, message",
    [
        ({"Ann": [1, 2], "Bob": [1]}, {}, "Bob"),
        ({"Ann": [1, -2]}, {}, "^Ann: .*negative"),
        ({"Ann": [float("nan")]}, {}, "Ann.*nan"),
        ({"N": {"Ann": [None]}}, {}, "N/Ann: expected a number"),
        ({"Ann": [1]}, {"limits": [{"atMost": "many"}]}, "^limits: "),
        (numpy.ma.masked_equal([[1, 9], [2, 3]], 9), {}, "a1: .*masked"),
        ({"Ann": numpy.ma.masked_equal([1, 9], 9)}, {}, "Ann: .*masked"),
        ({"Ann": [1]}, {"weights": [math.nan]}, "weight of Ann.*nan"),
        ({"Ann": [1]}, {"weights": {"Ann": Decimal("NaN")}}, "weight of Ann.*NaN"),
        ({"Ann": [1]}, {"weights": math.nan}, "weights.*nan"),
        ({"Ann": 3}, {}, "Ann: expected a list"),
        (7, {}, "must be a dict"),
        ("theorem-5", {}, "call read"),
        ({"Ann": [1]}, {"weights": {"Bob": 2}}, "no node is called 'Bob'"),
        ({"Ann": [1]}, {"weights": {"Ann": 0}}, "positive"),
        ({"Ann": [1]}, {"weights": [1, 2]}, "2 are listed for 1 leaves"),
        ({"N": {"x": [1], "y": [1]}, "S": {"x": [1]}}, {"weights": {"x": 2}}, "which of N/x, S/x"),
        ({"Ann": [1]}, {"copies": {"van": 2}}, "no item is called 'van'"),
        ({"Ann": [1]}, {"normalise": True}, "normalize"),
    ],
)
def test_input_error_names_the_cause(data: object, options: dict[str, Any], message: str) -> None:
    with pytest.raises(mf.InputError, match=message):
        mf.Instance(data, **options)
