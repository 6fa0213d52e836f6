"""`ttibook evaluate`, as an analyst uses it."""

import itertools
import json
import re
import socket
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

from case_files import SAMPLES, clean, save
from simulated_studies import rows, simulate
from ttibook import casefile
from ttibook._shared import _paths
from ttibook.cli import _messages, _question, main
from ttibook.evaluation import _run, assess, report

NORTHFIELD = ["--area", "Northfield", "--start", "2021-03-23"]
CLEAN, WEEKLY = str(SAMPLES / "clean.csv"), SAMPLES / "weekly_totals.csv"
RELEASED = "gap-over-noise-1"
VERSION_1 = Path(__file__).parents[2] / "reference" / "results" / "version-1.json"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        return main(["evaluate", *map(str, arguments)]), *capsys.readouterr()

    return run


def stored(folder):
    return json.loads((folder / "results.json").read_bytes())


def test_the_example_needs_no_file_and_no_network(command, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    status, out, err = command("--example")
    assert status == 0 and out.startswith("SIMULATED DATA\nR fell in ")
    assert "guess" not in err
    assert stored(tmp_path / "report")["simulated"]
    assert sorted(file.name for file in (tmp_path / "report").glob("[!.]*")) == [
        "checks.csv", "counterfactual.csv", "daily.csv", "effect_by_week.csv",
        "gaps.csv", "growth.csv", "placebos.csv", "report.html", "results.json",
        "weights.csv",
    ]  # fmt: skip

    status, _, err = command("report/daily.csv", "--repeat", "report")
    assert status == 2 and "would replace report/daily.csv" in err

    _, out, err = command(CLEAN, *NORTHFIELD, "--repeat", "report", "--delay", 10)
    again = report.open_results(tmp_path / "report")
    assert not again.simulated and "SIMULATED" not in out and "--simulated" in err
    assert "keeping the earlier sd of 3 days" in err
    assert "10 days on average (sd 3.0" in out


def test_the_examples_question_can_be_put_to_a_file_of_another_layout(command):
    study = simulate()
    study.cases.to_csv("wide.csv")
    command("--example")
    question = ["--area", study.treated, "--start", study.start.date()]
    status, _, err = command("wide.csv", *question, "--repeat", "report")
    assert status == 0 and "differs from the earlier" not in err


def test_a_users_file_is_not_taken_for_the_example_by_its_name(command):
    study = simulate()
    study.cases.to_csv("simulated-example.csv")
    study.cases.iloc[:, :-1].to_csv("later.csv")
    question = ["--area", study.treated, "--start", study.start.date(), "--simulated"]
    command("simulated-example.csv", *question)
    status, _, err = command("later.csv", *question, "--repeat", "report")
    assert status == 0 and "differs from the earlier" in err


def test_an_untidy_file_goes_all_the_way(command, tmp_path):
    status, out, err = command(SAMPLES / "title_rows.csv", *NORTHFIELD, "--out", "a/b")
    assert status == 0 and "verdict: cannot_tell" in out and "back to 2020-" in out
    assert "No delay was given" in out
    assert "repair: left out 3 rows" in err and "warning: There are too few" in err
    results = stored(tmp_path / "a" / "b")
    assert results["effect"] == pytest.approx(-0.29, abs=0.05)
    assert (results["rank"], results["smallest_p"]) == (1, 0.125)
    page = (tmp_path / "a" / "b" / "report.html").read_text(encoding="utf-8")
    assert "Left out 3 rows" in page


def test_a_run_is_repeated_on_next_weeks_file(command, tmp_path):
    table = clean()
    save(tmp_path / "now.csv", table[table["date"] <= "2021-04-09"])
    options = ["--delay", 3, "--delay-sd", 2, "--horizon", 21, "--exclude", "wexmoor"]
    options += [
        "--generation-time",
        5,
        "--generation-sd",
        2,
        "--fit-from",
        "2021-02-20",
    ]
    options += ["--where", "area!=Brindlemouth"]
    command("now.csv", *NORTHFIELD, *options, "--out", "first")
    status, out, _ = command(CLEAN, "--repeat", "first/results.json", "--out", "second")
    command(CLEAN, *NORTHFIELD, *options, "--out", "typed")
    assert status == 0 and "earlier run: cannot_tell" in out
    assert "short_record" in stored(tmp_path / "first")["reasons"]
    assert "short_record" not in stored(tmp_path / "second")["reasons"]
    for file in (tmp_path / "typed").iterdir():
        assert file.read_bytes() == (tmp_path / "second" / file.name).read_bytes()

    command(CLEAN, "--repeat", "first", "--exclude", "", "--where", "", "--horizon", 14)
    changed = report.open_results(tmp_path / "report")
    assert (changed.settings["horizon"], changed.smallest_p) == (14, 1 / 8)
    assert changed.settings["fit_period"] == ["2021-02-20", None]


def test_a_repeat_uses_the_stored_method(command, tmp_path):
    command(SAMPLES / "ecdc_day_first.csv", "--repeat", VERSION_1)
    then, now = json.loads(VERSION_1.read_bytes()), stored(tmp_path / "report")
    assert now["method"] == RELEASED
    assert now["interval"] == pytest.approx(then["interval"], abs=1e-6)

    (tmp_path / "later.json").write_text(json.dumps(then | {"method": "new-9"}))
    status, _, err = command(CLEAN, "--repeat", "later.json")
    assert status == 2 and "'new-9'" in err and "Upgrade" in err


def test_a_group_is_named_by_flags_or_in_a_file(command, tmp_path):
    command(CLEAN, *NORTHFIELD, "--area", "wexmoor", "--out", "flags")
    starts = "Start;Area\n2021-03-23;Wexmoor\n\n2021-03-23;Northfield\n"
    (tmp_path / "starts.csv").write_text(starts, encoding="utf-8-sig")
    command(CLEAN, "--repeat", "flags", "--programme", "starts.csv", "--out", "file")
    assert stored(tmp_path / "flags") == stored(tmp_path / "file")
    both = dict.fromkeys(["Northfield", "Wexmoor"], "2021-03-23")
    assert report.open_results(tmp_path / "file").programme == both

    for extra, said in [
        ("2021-03-30;Wexmoor", "Wexmoor"),
        ("2021-03-30", "starts.csv"),
        ("2031-03-30;Brindlemouth", "in --programme, the start 2031-03-30 is outside"),
        ("2021-03-30;Nowhere", "--programme names 'Nowhere'"),
    ]:
        (tmp_path / "starts.csv").write_text(starts + extra)
        status, _, err = command(CLEAN, "--programme", "starts.csv")
        assert status == 2 and said in err


def test_a_fault_long_before_the_days_used_is_passed_over(command, tmp_path):
    table = simulate(areas=3, days=300, start_day=260).cases.astype(object)
    table.iloc[5, 0] = "lots"
    rows(table).rename(columns={"cases": "admissions"}).to_csv("a.csv", index=False)
    question = ["a.csv", "--cases-column", "admissions", "--area", "Vexmere", "--start"]
    status, out, err = command(*question, "2021-09-21")
    assert status == 0 and "admissions averted" in out
    assert "repair: read only " in err and "lots" in err
    assert "first_date" not in stored(tmp_path / "report")["reading"]["options"]
    assert command(*question, "2021-03-01")[0] == 2


def test_plan_prints_a_cut_for_each_design(capsys, tmp_path):
    simulate().cases.to_csv(file := tmp_path / "history.csv")
    arguments = ["plan", str(file), "--area", "vexmere", "--horizon", "28"]
    assert main([*arguments, "--horizon", "70", "--size", "1", "--size", "5"]) == 0
    out = capsys.readouterr().out
    one, five = map(int, re.findall(r"(?m)^ +[15] +(\d+)% \(.*\) +-$", out))
    assert five < one and "too short for this horizon" in out
    assert main([*arguments, "--size", "99"]) == 2
    assert "error: --size must be from 1 to 40" in capsys.readouterr().err


def test_a_stored_last_date_is_not_applied_in_silence(command):
    command(CLEAN, *NORTHFIELD, "--last-date", "2021-03-25")
    assert "warning: the earlier run had" in command(CLEAN, "--repeat", "report")[2]


def test_an_edited_report_is_kept(command, tmp_path):
    command(CLEAN, *NORTHFIELD, "--where", "area=Northfield")
    (tmp_path / "report" / "growth.csv").write_text("my notes")
    before = {file: file.read_bytes() for file in (tmp_path / "report").iterdir()}
    status, _, err = command(CLEAN, *NORTHFIELD)
    assert status == 2 and "growth.csv" in err
    assert before == {f: f.read_bytes() for f in (tmp_path / "report").iterdir()}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], "either a case file or --example"),
        ([CLEAN, "--example"], "either a case file or --example"),
        ([CLEAN], "give --area .* and --start"),
        (["absent.csv", *NORTHFIELD], "absent.csv"),
        ([WEEKLY, *NORTHFIELD, "--method", RELEASED], "weekly totals"),
        ([WEEKLY, *NORTHFIELD, "--horizon", 10], "--horizon must be a multiple"),
        ([CLEAN, *NORTHFIELD, "--area", "Wexmoor", "--method", RELEASED], "one area"),
        ([CLEAN, *NORTHFIELD, "--programme", CLEAN], "either --programme"),
        ([CLEAN, "--programme", "nowhere"], "nowhere"),
        ([CLEAN, "--area", "Northfield", "--start", "23/3"], "--start .*YYYY-MM-DD"),
        ([CLEAN, *NORTHFIELD, "--exclude", "start"], "--exclude names 'start'"),
        ([CLEAN, *NORTHFIELD, "--fit-to", "2021-04-01"], "--fit-to .* the start"),
        ([CLEAN, *NORTHFIELD, "--area", "Northfeld"], "--area .*mean 'Northfield'"),
        ([CLEAN, *NORTHFIELD, "--delay-sd", 2], "Give --delay"),
        ([CLEAN, *NORTHFIELD, "--delay", "inf"], "--delay"),
        ([CLEAN, *NORTHFIELD, "--delay", 1e-300, "--delay-sd", 3], "--delay must be"),
        ([CLEAN, *NORTHFIELD, "--delay", 5, "--delay-sd", -1], "--delay-sd"),
        ([CLEAN, *NORTHFIELD, "--delay", 5, "--delay-sd", "nan"], "--delay-sd"),
        ([CLEAN, *NORTHFIELD, "--generation-time", 4], "both"),
        ([CLEAN, *NORTHFIELD, "--generation-time", 1, "--generation-sd", 1], "above 1"),
        ([CLEAN, *NORTHFIELD, "--generation-time", 2, "--generation-sd", 99], "wide"),
        ([CLEAN, "--repeat", CLEAN], "not a whole results file"),
        ([CLEAN, "--repeat", "nowhere"], "cannot open nowhere"),
    ],
)
def test_a_refusal_names_the_cause_and_writes_nothing(
    command, tmp_path, arguments, said
):
    status, out, err = command(*arguments)
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert re.match(f"error: .*{said}", err.splitlines()[-1])


def test_a_slow_run_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(_messages.time, "monotonic", itertools.count(step=0.5).__next__)
    tell = _messages.teller()
    for done in range(1, 7):
        tell("fitting areas", done, 1500)
    assert capsys.readouterr().err == "fitting areas: 4 of 1,500\n"


def test_the_reference_lists_every_option():
    text = (_paths.BOOK / "chapters/reference/evaluate.md").read_text(encoding="utf-8")
    flags = [*_question._OPTIONS, "--example", "--out", "--repeat", "--simulated"]
    flags += ["--method", "--outcome", "--size"]
    assert [flag for flag in flags if f"`{flag}" not in text] == []


def test_plainly_headed_columns_are_used_unless_declined(command, tmp_path):
    table = pd.read_csv(CLEAN).assign(Population=50_000, tests=5000, region="North")
    table.to_csv(tmp_path / "more.csv", index=False)
    assert command("more.csv", *NORTHFIELD, "--region-column", "")[0] == 0
    assert stored(tmp_path / "report")["allowed_for"] == ["population", "tests"]


def test_two_starts_are_refused(command):
    status, _, err = command(CLEAN, *NORTHFIELD, "--start", "2021-03-30")
    assert status == 2 and "--programme" in err


def test_the_command_and_the_library_give_one_answer(command, tmp_path):
    """More testing looks like a rise, unless the plainly headed tests are used."""
    study = simulate(found=0.3, found_after=0.9, daily_infections=(300, 900))
    table = rows(study.cases)
    more = (table["area"] == study.treated) & (table["date"] >= study.start)
    table["tests"] = (2000 + table.index % 37) * more.map({True: 3, False: 1})
    table["population"] = table["area"].map(study.size * 1000).round()
    table.to_csv("more.csv", index=False)
    command("more.csv", "--area", study.treated, "--start", study.start.date())
    typed = report.open_results(tmp_path / "report")
    called = assess(casefile.read("more.csv"), {study.treated: study.start})
    assert called.allowed_for == ("population", "tests")
    assert list(typed.reasons) == list(called.reasons) == ["testing"]
    assert (typed.interval, typed.p_value) == (called.interval, called.p_value)


def test_a_file_is_read_once(command, tmp_path, monkeypatch):
    pd.read_csv(CLEAN).assign(population=50_000, tests=5000).to_csv(
        "a.csv", index=False
    )
    read = mock.Mock(wraps=casefile.read)
    monkeypatch.setattr(casefile, "read", read)
    assert command("a.csv", *NORTHFIELD)[0] == 0
    assert read.call_count == 1


def test_a_file_with_a_fault_in_its_history_is_read_once(command, monkeypatch):
    study = simulate(days=220, start_day=180)
    table = study.cases.astype(object)
    table.iloc[20, 3] = "lots"
    table.to_csv("a.csv")
    read = mock.Mock(wraps=casefile.read)
    monkeypatch.setattr(casefile, "read", read)
    start = str(study.start.date())
    status, _, err = command("a.csv", "--area", study.treated, "--start", start)
    assert (status, read.call_count) == (0, 1)
    assert "repair: read only " in err


def test_each_run_names_its_method_and_the_others(command, capsys):
    assert tuple(_run.METHODS) == _question.METHODS
    _, out, _ = command(CLEAN, *NORTHFIELD, "--method", "ratio-regression-1")
    assert (
        "method: ratio-regression-1 (for another, give --method ratio-regression-2 or "
        "gap-over-noise-1)"
    ) in out
    assert main(["plan", CLEAN, "--horizon", "14", "--size", "1"]) == 0
    assert "method: ratio-regression-2 (for another," in capsys.readouterr().out


def test_plan_warns_of_a_programme_in_the_record(capsys, tmp_path):
    study = simulate(
        days=200, start_day=110, reduction=0.25, daily_infections=(1e5, 2e5)
    )
    study.cases.to_csv(file := tmp_path / "history.csv")
    arguments = ["plan", str(file), "--area", study.treated, "--size", "1"]
    assert main([*arguments, "--horizon", "56"]) == 0
    assert "already holds a programme" in capsys.readouterr().err


@pytest.mark.slow
def test_a_fresh_process_skips_the_slowest_import_and_still_collects_garbage(tmp_path):
    study = simulate()
    study.cases.to_csv(tmp_path / "cases.csv")
    program = (
        "import gc, sys; from ttibook.cli import main; status = main(sys.argv[1:]); "
        "print(status, 'scipy.stats' in sys.modules, gc.isenabled())"
    )
    words = ["evaluate", "cases.csv", "--area", study.treated, "--delay", "7"]
    words += ["--start", str(study.start.date())]
    done = subprocess.run(
        [sys.executable, "-c", program, *words],
        cwd=tmp_path, capture_output=True, text=True, check=True,
    )  # fmt: skip
    assert done.stdout.splitlines()[-1] == "0 False True"
