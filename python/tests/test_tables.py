import html

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import DataFrame

import plumb

DESIGN = ["b", "n", "coat", "grade", "metal"]


@pytest.fixture(scope="module")
def best(mixed):
    return plumb.optimize(mixed, design=DESIGN, minimize="y", subject_to=["y <= 2"])


def test_the_design_keeps_whole_numbers_truths_and_labels(best):
    assert best.design == {"b": pytest.approx(2, abs=0.1), "n": 3, "coat": True, "grade": "007", "metal": "=alu"}
    assert [type(value) for value in best.design.values()] == [float, int, bool, str, str]
    assert best.feasible and best.constraints[0]["verdict"] == "met"
    assert best.objective["estimate"] == pytest.approx(1, abs=0.05)


def test_its_tables_have_the_types_that_went_in(best, mixed):
    assert best.next[DESIGN].dtypes.equals(mixed[DESIGN].dtypes)


def test_it_prints_its_summary_and_shows_its_report(best):
    assert str(best).startswith("Best design:")
    assert best.report.startswith("<!DOCTYPE html>") and html.escape(best.report) in best._repr_html_()


def test_predictions_keep_the_index_and_survive_saving(best, mixed, tmp_path):
    designs = mixed.iloc[[7, 3]]
    best.save(tmp_path / "best")
    predicted = plumb.predict(tmp_path / "best", designs, "P(y <= 100)")
    assert predicted[designs.columns].equals(designs)
    assert predicted.y_mean.tolist() == pytest.approx(designs.y.tolist(), abs=0.05)
    assert predicted["P(y <= 100)"].tolist() == pytest.approx([1, 1], abs=0.01)
    assert predicted.y_mean.equals(best.predict(designs).y_mean)


def test_a_spark_frame_gives_spark_frames(spark):
    runs = spark.range(60).selectExpr("id / 59 as b", "int(id % 4) as n", "if(id % 3 = 0, 'p', 'q') as kind")
    runs = runs.selectExpr("*", "pow(b - 0.3, 2) + pow(n - 2, 2) + if(kind = 'p', 0, 1) + 0.01 * sin(99 * b) as y")
    found = plumb.optimize(runs, design=["b", "n", "kind"], minimize="y")
    assert found.design == {"b": pytest.approx(0.3, abs=0.1), "n": 2, "kind": "p"}
    assert isinstance(found.grid, DataFrame)
    assert found.next.dtypes[:3] == [("b", "double"), ("n", "bigint"), ("kind", "string")]
    assert found.predict(runs).selectExpr("max(abs(y - y_mean))").first()[0] < 0.1


def test_text_that_looks_like_numbers_comes_back_as_it_was_spelt(mixed):
    found = plumb.optimize(mixed.astype({"grade": str}), design=DESIGN, minimize="y")
    assert found.design["grade"] == "007" and set(found.grid.grade) == {"007", "12"}
    assert found.predict(found.design).y_mean[0] == pytest.approx(found.objective["estimate"], abs=0.02)


def test_new_rows_follow_the_table():
    turn = np.random.default_rng(1).uniform(0, 2 * np.pi, 150)
    rows = plumb.sample(pd.DataFrame({"u": np.cos(turn), "v": np.sin(turn)}), rows=500).samples
    assert len(rows) == 500
    assert np.median(np.hypot(rows.u, rows.v)) == pytest.approx(1, abs=0.05)


def test_a_suggested_sheet_can_be_filled_in_and_given_back():
    study = {"design": {"a": {"min": 0, "max": 1}}, "minimize": "y"}
    sheet = plumb.suggest(count=4, **study).next
    sheet.loc[:1, "y"] = [1.0, 2.0]
    counts = plumb.suggest(sheet, **study).json
    assert (counts["evaluations"], counts["pendingRuns"], counts["failedRuns"]) == (2, 2, 0)


def test_keys_override_a_study_file_and_paths_start_where_python_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text("design: {x: {min: 0, max: 1}}\nmodel: {formulas: {y: 2 * x}}")
    (tmp_path / "at.csv").write_text("x\n0.25\n0.5\n")
    made = plumb.simulate("s.yaml", at="at.csv", model={"max_failures": 0}, out="runs")
    assert made.runs.y.tolist() == [0.5, 1]
    assert made.json["settings"]["model"]["max-failures"] == 0 and (tmp_path / "runs/runs.csv").exists()
    with pytest.raises(ValueError, match="overwrite=True"):
        plumb.simulate("s.yaml", runs=2, out="runs")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"design": ["bb"], "minimize": "y"}, "no column 'bb'"),
        ({"design": ["b"], "minimise": "y"}, "did you mean 'minimize'"),
        ({"design": ["b"], "minimize": "y", "subject_to": ["y <"]}, "y <"),
        ({"design": ["b"], "minimize": "metal"}, "metal"),
        ({"design": {"b": object()}, "minimize": "y"}, "design.b cannot be"),
    ],
)
def test_bad_input_is_one_line_with_no_java(mixed, keys, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        plumb.optimize(mixed, **keys)
    assert "\n" not in str(raised.value) and "java" not in str(raised.value)
    assert raised.value.__context__ is None
