import ast
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient


def test_the_notebook_runs_and_gives_the_answers_that_it_states(tmp_path):
    notebook = nbformat.read(Path(__file__).resolve().parents[2] / "conf/notebooks/plumb.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    report, predicted, rod, lab = (
        output.data
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.output_type == "execute_result"
    )
    assert report["text/html"].startswith("<iframe") and "cost_q95" in predicted["text/plain"]
    assert ast.literal_eval(rod["text/plain"])["area"] == pytest.approx(5.236, abs=0.01)
    assert ast.literal_eval(lab["text/plain"])["heat"] == pytest.approx(212, abs=3)
