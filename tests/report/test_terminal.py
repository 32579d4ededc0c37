"""The report's text, on made-up logs."""

import pytest

from bot.report import as_text
from tests.report.logs import blind, outing, plan, report_of, simulated


def flowed(report):
    return " ".join(as_text(report).split())


@pytest.mark.parametrize("groups", [0, 1, 40])
def test_text_is_plain_and_fits_80_columns(groups, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "30")
    lines = as_text(simulated(groups)).splitlines()
    assert all(len(line) <= 80 and line.isascii() and line.isprintable() for line in lines)
    assert [line.split()[-1] for line in lines if line.startswith("LMGreedy  ")][:1] == ["0.79"]


def test_tables_carry_the_figures():
    rows = [blind(group, "ann", "random", 0.75) for group in "abc"]
    rows += [outing("a", "ann", 0.0, 1), outing("a", "bo"), outing("b", "cy", 0.0, 1)]
    text = flowed(report_of(rows, [plan(methods_without_package="average"), plan(has_feedback=0)]))
    for expected in (
        "Random 0.75 0.22 to 0.93 *3 3 0.61",
        "AVRGreedy - - 0 0 0.77",
        "SPCGreedy - - 0 0 0.83",
        "AVRGreedy found no package to compare in 1 plan,",
        "Satisfied 95% interval Groups Answers All outings 100% 16% to 100% *2 2",
        "Mean 95% interval Groups Answers All outings 0.00 0.00 to 0.84 *2 2",
        "Rated favourite 100% 100% 16% to 100% *2 2",
        "After outings 3 2 0 1 67%",
        "Got feedback 1 50%",
    ):
        assert expected in text


@pytest.mark.parametrize("rows", [[], [outing("a", "ann"), blind("a", "ann", "random", None)]])
def test_no_answers_no_conclusion(rows):
    text = flowed(report_of(rows))
    assert "No answers yet, so there is nothing to conclude." in text
    assert "nan" not in text


def unanimous(groups):
    scores = {"random": 0.0, "average": 0.0, "least-misery": 0.5, "spc-greedy": 1.0, "fair-outing": 0.5}
    return [blind(f"g{n}", "ann", *scored) for n in range(groups) for scored in scores.items()]


def test_few_groups_no_conclusion_however_they_agree():
    text = flowed(report_of(unanimous(9)))
    assert "9 members in 9 groups answered. That is too little data to draw a conclusion" in text
    assert "higher" not in text
    assert "lower" not in text


def test_enough_groups_get_findings_good_and_bad():
    text = flowed(report_of([*unanimous(10), outing("g0", "ann", satisfied=1)]))
    assert "Fair Outing scored higher than AVRGreedy and Random." in text
    assert "Fair Outing scored lower than SPCGreedy." in text
    assert "cannot tell Fair Outing apart from LMGreedy." in text
    assert "Too few groups have said whether an outing satisfied them" in text


def test_many_outings_say_nothing_about_the_methods():
    text = flowed(report_of([*unanimous(2), *(outing(f"g{n}", "ann", satisfied=1) for n in range(10))]))
    assert "Too few groups have compared the methods" in text
    assert "100% of those who answered had a stop they really liked (95% interval 69% to 100%)" in text


def test_an_odd_method_name_stays_text():
    text = as_text(report_of([blind("a", "ann", "[/b]\x1b[2J", 1.0), blind("a", "ann", "x" * 200, 0.5)]))
    assert "[/b]?[2J" in text
    assert max(map(len, text.splitlines())) <= 80
