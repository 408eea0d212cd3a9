import math

import pandas as pd
import pytest

import plumb

LAB = {"design": {"heat": {"min": 150, "max": 250}, "mix": {"values": ["01", "02"]}}, "maximize": "strength"}


def measured(rows):
    return rows.assign(strength=40 - (rows.heat - 212) ** 2 / 100 + 3 * (rows.mix == "02"))


def test_it_finds_the_optimum_across_restarts(tmp_path):
    plumb.Study(out=tmp_path, **LAB)
    for _ in range(4):
        rows = plumb.Study(out=tmp_path).ask(4)
        assert list(rows) == ["heat", "mix"]
        plumb.Study(out=tmp_path).tell(measured(rows))
    study = plumb.Study(out=tmp_path, **LAB)
    assert (len(study.runs), len(study.pending)) == (16, 0)
    assert study.best().design == {"heat": pytest.approx(212, abs=2), "mix": "02"}
    assert pd.read_csv(tmp_path / "runs.csv").strength.tolist() == pytest.approx(study.runs.strength.tolist())


def test_rows_are_pending_until_told_in_any_order_even_if_rounded():
    study = plumb.Study(**LAB)
    first, second = study.ask(3), study.ask(3)
    assert not pd.concat([first, second]).duplicated().any()
    study.tell(measured(second.round(1))[::-1])
    study.tell(first.iloc[0].to_dict() | {"strength": math.nan})
    study.forget(first.iloc[[1]])
    assert study.pending.to_dict("records") == first.iloc[[2]].to_dict("records")
    assert study.runs.strength.isna().tolist() == [False, False, False, True]


def test_bad_rows_and_a_bad_study_change_nothing(tmp_path):
    study = plumb.Study(out=tmp_path, **LAB)
    rows = study.ask(2)
    with pytest.raises(ValueError, match="strength"):
        study.tell(rows.assign(strenght=1.0))
    with pytest.raises(ValueError, match="maximise"):
        plumb.Study(out=tmp_path, design=LAB["design"], maximise="strength")
    assert (len(study.runs), len(study.pending), len(study.ask(1))) == (0, 2, 1)
