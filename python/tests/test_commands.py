"""Each function, and its answer's types."""

import math
import pickle
import re
import subprocess
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import multifair as mf
from multifair._launcher import get_launcher_command

WEF2 = "wef2: for k in siblings: value(j) / w(j) >= without_highest(2, agno(k)) / w(k)"


def test_every_command_has_a_function() -> None:
    usage = subprocess.check_output([*get_launcher_command(), "--help"], text=True)
    commands = set(re.findall(r"^  (\w+)  ", usage.split("Commands:")[1], re.MULTILINE))
    assert commands - set(mf.__all__) == {"completion"}


def test_solve_and_check(charity: mf.Instance) -> None:
    answer = mf.solve(charity, notion="agno-wef1")
    assert answer.status == "exists"
    assert answer.allocation is not None and answer.allocation["Lille"] == ["g1"]
    assert mf.check(charity, answer.allocation, notion="opt-wefx").fair is True
    assert mf.check(charity, answer.allocation).alpha > 1
    assert mf.check(charity, {}).alpha == math.inf
    assert pickle.loads(pickle.dumps(answer)).allocation == answer.allocation
    with pytest.raises(TypeError, match="look at its status"):
        bool(answer)


def test_violation_has_exact_sides(charity: mf.Instance) -> None:
    verdict = mf.check(charity, {"Lille": ["g2"], "Nice": ["g1", "g3"]})
    (envy,) = verdict.violations
    assert (verdict.fair, envy.envier, envy.rival, envy.dropped) == (False, "North", "Nice", "g1")
    assert (envy.own, envy.envied, envy.alpha) == (Fraction(1, 3), Fraction(3, 2), Fraction(2, 9))


def test_error_names_the_invalid_allocation(charity: mf.Instance) -> None:
    with pytest.raises(mf.InputError, match="^the allocation.*g9"):
        mf.check(charity, {"Lille": ["g9"]})
    with pytest.raises(mf.InputError, match="must be a list"):
        mf.check(charity, {"Lille": "g1"})


def test_options_of_solve(charity: mf.Instance) -> None:
    none = mf.solve("theorem-5", explain=True, count=True)
    assert (none.status, none.allocation, none.count) == ("none", None, 0)
    assert none.conflict is not None and ("2", "3") in none.conflict
    assert mf.solve("theorem-5", alpha=Fraction(9, 10)).status == "exists"
    assert mf.solve(charity, maximize="welfare").welfare == Fraction(12)
    assert mf.solve(charity, capacity=0).infeasible
    with pytest.raises(mf.InputError, match="did you mean agno-wef1"):
        mf.solve(charity, notion="wef1")


def test_alpha_and_allocate() -> None:
    best = mf.alpha(mf.read("theorem-5"))
    assert (best.status, best.alpha) == ("optimal", Fraction(9, 10))
    outcome = mf.allocate("theorem-6", trace=True)
    assert outcome.alpha == outcome.alphas["agno-wef1"] == Fraction(69, 71)
    assert len(outcome.trace) == len(outcome.instance.items)


def test_define_accepts_notion_text() -> None:
    best = mf.alpha("theorem-5", define=WEF2, uncapped=True)
    assert (best.notion, best.alpha) == ("wef2", Fraction(12, 5))
    assert mf.notions("wef2", define=[WEF2]) == best.definitions
    with pytest.raises(mf.InputError, match=r"did you mean agno\?\n.*\n +\^$"):
        mf.solve("theorem-5", define=WEF2.replace("agno", "ango"))


def test_paths_resolve_against_working_directory(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    original = mf.read("food-charity")
    monkeypatch.chdir(tmp_path)
    mf.convert(original, out="-odd name.json")
    assert mf.read("-odd name.json") == mf.read(tmp_path / "-odd name.json") == original


def test_verifier_checks_certificate(tmp_path: Path) -> None:
    file = tmp_path / "none.json"
    assert mf.solve("theorem-5", certificate=file).certificate == str(file)
    assert mf.verify(file).endswith("Proved.")
    file.write_text(file.read_text().replace("agno-wef1", "pess-wef1"))
    with pytest.raises(mf.InputError, match="NOT PROVED"):
        mf.verify(file)


def test_certificate_holds_defined_rule(tmp_path):
    file = tmp_path / "proof.json"
    mf.alpha("theorem-5", define=WEF2, uncapped=True, certificate=file)
    assert "without_highest(2, agno(k))" in file.read_text()


def test_missing_certificate_raises(tmp_path):
    file = tmp_path / "proof.json"
    with pytest.raises(mf.CertificateError, match="agno-mms") as caught:
        mf.solve("theorem-5", notion="agno-mms", alpha=2, certificate=file)
    assert caught.value.answer.status == "none"
    with pytest.raises(mf.CertificateError, match="welfare"):
        mf.solve("hospital", maximize="nash", certificate=file)
    with pytest.raises(mf.CertificateError, match="not settled"):
        mf.hunt(
            target="existence",
            max_leaves=6,
            max_items=7,
            time_limit=0,
            certificate=tmp_path / "hunt",
        )
    with pytest.raises(mf.InputError, match="cannot"):
        mf.solve("theorem-5", certificate=tmp_path)
    assert not file.exists()


def test_fair_allocation_needs_no_certificate(tmp_path, capsys):
    file = tmp_path / "proof.json"
    mf.solve("theorem-5", certificate=file)
    assert mf.solve("hospital", certificate=file).certificate is None
    assert f"{file} is from an earlier run" in capsys.readouterr().err


def test_modified_allocation_is_kept(charity):
    answer = mf.solve(charity)
    answer.allocation["Lille"].clear()
    assert not mf.check(charity, answer.allocation).complete


def test_version_matches_the_pom():
    pom = ElementTree.parse(Path(__file__).parents[2] / "pom.xml")
    assert mf.__version__ == pom.findtext("{*}version")


def test_verifier_checks_hunt_directory(tmp_path: Path) -> None:
    mf.hunt(target="existence", max_leaves=3, max_items=3, weights="real", certificate=tmp_path)
    assert mf.verify(tmp_path).endswith("Proved.")
    index = tmp_path / "index.json"
    index.write_text(index.read_text().replace('"maxItems":3', '"maxItems":4'))
    with pytest.raises(mf.InputError, match="NOT PROVED: nothing clears"):
        mf.verify(tmp_path)


def test_commands_return_text_and_lists(charity: mf.Instance) -> None:
    assert "Lille" in str(charity)
    assert "tikzpicture" in mf.show(charity, {"Nice": ["g1"]}, format="tikz")
    assert "(check-sat)" in mf.export(charity)
    assert "theorem-5" in mf.examples()
    assert [len(each.leaves) for each in mf.generate(leaves=3, count=2)] == [3, 3]


def test_a_hunt_finds_proves_and_resumes(tmp_path: Path) -> None:
    found = mf.hunt(target="existence", notion="agno-wef", tree="(,)", items=3, out=tmp_path)
    assert (
        found.instance is not None
        and mf.alpha(found.instance, notion="agno-wef").alpha == found.alpha
    )
    assert mf.status(tmp_path).results[0].instance == found.instance
    none = mf.hunt(target="mwrr", define=WEF2, max_leaves=3, max_items=4, method="exact")
    assert (none.status, none.instance, none.definitions) == (
        "none",
        None,
        mf.notions("wef2", define=WEF2),
    )
    # This one needs the wheel's Z3.
    assert mf.hunt(target="mwrr", notion="pess-wef1", max_leaves=3, max_items=4).proved_by == ["z3"]


def test_theorems_and_a_study() -> None:
    assert [ruling.status for ruling in mf.theorems("theorem-5", "example-2")] == [
        "confirmed",
        "refuted",
    ]
    study = mf.experiment(
        tree="comb", nodes=[5, 7], items="n", weights="random", model="uniform", instances=5
    )
    assert (study.status, study.instances, len(study.cells)) == ("complete", 10, 4)


def test_notebook_output_escapes_names() -> None:
    name = "<script>alert(1)</script>"
    instance = mf.Instance({name: {name: 1}, "Bob": {name: 2}})
    answers = [mf.solve(instance, define=WEF2), mf.check(instance, {name: [name]})]
    for picture in [instance._repr_svg_(), *(answer._repr_html_() for answer in answers)]:
        assert "<svg" in picture and "&lt;script" in picture and "<script" not in picture


def test_nash_welfare_has_typed_values() -> None:
    answer = mf.solve([[3, 1], [1, 2]], maximize="nash")
    assert answer.optimal and answer.leaf_values is not None
    assert sorted(answer.leaf_values.values()) == [Fraction(2), Fraction(3)]


def test_hunt_accepts_function_as_algorithm() -> None:
    def greedy(instance: mf.Instance) -> dict[str, list[str]]:
        return {instance.leaves[0]: instance.items}

    found = mf.hunt(target="mwrr", algorithm=greedy, tree="(,)", max_items=3)
    assert found.instance is not None and found.allocation is not None
    assert found.allocation[found.instance.leaves[0]] == found.instance.items
    assert mf.check(found.instance, found.allocation).fair is False


def test_callback_exception_stops_only_the_hunt() -> None:
    with pytest.raises(ZeroDivisionError):
        mf.hunt(target="mwrr", algorithm=lambda instance: 1 / 0, tree="(,)", items=3)
    with pytest.raises(mf.InputError, match="every item"):
        mf.hunt(target="mwrr", algorithm=lambda instance: {}, tree="(,)", items=3)
    assert mf.solve([[1], [1]]).status == "exists"
