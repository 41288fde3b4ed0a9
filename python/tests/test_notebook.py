"""Runs the example notebook."""

from pathlib import Path

import nbclient
import nbformat
import pytest

import multifair as mf

NOTEBOOK = Path(__file__).parents[2] / "examples/tour.ipynb"


def test_the_tour_goes_from_a_table_to_a_counterexample(monkeypatch: pytest.MonkeyPatch) -> None:
    # The kernel may be another Python, and must import the package under test.
    monkeypatch.setenv("PYTHONPATH", str(Path(mf.__file__).parents[1]))
    notebook = nbformat.read(str(NOTEBOOK), as_version=4)
    resources = {"metadata": {"path": str(NOTEBOOK.parent)}}
    nbclient.NotebookClient(notebook, timeout=120, resources=resources).execute()
    outputs = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("image/svg+xml" in data for data in outputs)
    pictures = [data["text/html"] for data in outputs if "<svg" in data.get("text/html", "")]
    headlines = [picture[: picture.index("</b>")] for picture in pictures]
    expected = [
        "alpha: ",
        "status: exists, notion: agno-wef1",
        "status: exists, notion: gentle",
        "status: found, target: existence, notion: gentle",
        "status: none, notion: gentle",
    ]
    assert len(headlines) == len(expected)
    assert all(text in headline for text, headline in zip(expected, headlines)), headlines
