"""Command lines written against the release."""

import json
import os
import shutil
import subprocess
import sysconfig
from xml.etree import ElementTree

import pytest
from stored import SPECS

COMMAND = os.environ.get("MSTLO") or shutil.which("mstlo", path=sysconfig.get_path("scripts"))
TANK = "time,level,inlet valve\n0,1,0\n1,4,0\n2,5,0\n3,4,0\n4,2,0\n5,1,0\n6,3.5,0\n"


def mstlo(*arguments, log=TANK):
    return subprocess.run([COMMAND, *arguments], input=log, capture_output=True, text=True)


def only(found, expected):
    """The part of some JSON that has the expected keys: more may be added."""
    if isinstance(expected, dict):
        return {key: only(found[key], value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [only(*pair) for pair in zip(found, expected, strict=True)]
    return found


def test_json_keeps_its_keys():
    done = mstlo("check", "-e", "F[0, 2] level < 3", "-", "--format", "json")
    worst = {"margin": -1, "bound": "exact", "time": 1}
    formula = {
        "name": "formula",
        "formula": "F[0, 2] (level < 3)",
        "status": "violated",
        "judged_at": "every",
        "decided_rows": 6,
        "violated_rows": 1,
        "worst": worst,
        "violation_count": 1,
        "violations": [{"start": 1, "end": 1, "rows": 1, "known_at": 3, "worst": worst}],
        "undecided": {"start": 6, "end": 6, "rows": 1},
        "warnings": [],
    }
    log = {"log": "standard input", "status": "violated", "error": None, "warnings": []}
    log |= {"start": 0, "end": 6, "rows": 7, "time_column": "time", "properties": [formula]}
    expected = {"status": "violated", "logs": [log]}
    assert (done.returncode, only(json.loads(done.stdout), expected)) == (1, expected)


def test_a_bad_log_leaves_the_others(tmp_path):
    done = mstlo("check", SPECS / "tank.stl", tmp_path / "absent.csv", "-", "--format=JSON")
    results = json.loads(done.stdout)
    assert (done.returncode, results["status"]) == (2, "error")
    assert [log["status"] for log in results["logs"]] == ["error", "violated"]
    assert (bool(results["logs"][0]["error"]), results["logs"][0]["properties"]) == (True, [])


@pytest.mark.parametrize(
    ("status", "formula", "options"),
    [
        (0, "level < 9", ""),
        (0, "level > 9 -> F[0, 1] level < 0", ""),
        (0, "level < 3", "--at start"),
        (0, "level < $top", "--set top=9 --at every --max-violations 1 --state-limit 1"),
        (0, "G (level < 9)", "--end truncate"),
        (0, "G[10, 20] level < 0", "--end truncate"),
        (0, "level < 3 U[0, 1] level > 3", "--at start --period 1s"),
        (1, "level < 3 U[0, 1] level > 3", "--at start --until closed"),
        (1, "G (level < 5)", ""),
        (2, "level <", ""),
        (2, "depth < 1", ""),
        (2, "level < 9", "--no-such-option"),
        (3, "G (level < 9)", ""),
        (3, "G[0, 1] level < 9", "--time time --time-unit ms"),
    ],
)
def test_exit_statuses(status, formula, options):
    assert mstlo("check", "-e", formula, "-", *options.split()).returncode == status


@pytest.mark.parametrize(
    ("log", "options"),
    [
        ("when;x\n01/02/2026;1,5\n02/02/2026;2\n", "--time when --date-order dmy --decimal comma"),
        ("time,x\n20260201_10,1.5\n20260201_11,2\n", "--time-format %Y%m%d_%H"),
        ("time,x\n0,1.5\n1,oops\n", "--invalid hold --encoding latin1"),
        ("time,k,v\n0,x,1.5\n1,x,2\n", "--signal-column k --value-column v"),
        ('{"t": 0, "x": 1.5}\n{"t": 1}\n', ""),
    ],
)
def test_options_for_reading(log, options):
    done = mstlo("check", "-e", "x > 1", "-", "--format", "json", *options.split(), log=log)
    [found] = json.loads(done.stdout)["logs"]
    assert (found["rows"], found["properties"][0]["worst"]["margin"]) == (2, 0.5)


def test_text_junit_and_the_report(tmp_path):
    page = tmp_path / "tank.html"
    lines = mstlo("check", SPECS / "tank.stl", "-", "--report", page).stdout.splitlines()
    assert [line.split(":")[0] for line in lines if "FAIL" in line] == ["FAIL below", "FAIL drains"]
    assert "<svg" in page.read_text(encoding="utf-8")
    junit = mstlo("check", SPECS / "tank.stl", "-", "--format", "junit").stdout
    cases = ElementTree.fromstring(junit).iter("testcase")
    failed = [case.get("name") for case in cases if case.find("failure") is not None]
    assert failed == ["below", "drains"]


def test_run_and_explain():
    arguments, log = ("run", "-e", "G[0, 1] x > 0", "-"), "time,x\n0,1\n1,3\n"
    assert mstlo(*arguments, log=log).stdout == "property,time,value\nformula,0,1\n"
    rosi = mstlo(*arguments, "--semantics", "rosi", "--oldest-open", log=log).stdout.split()
    assert rosi == [
        "property,time,lower,upper",
        *("formula,0,-inf,1", "formula,0,1,1", "formula,1,-inf,3"),
    ]
    assert "moving_mean" in mstlo("explain", SPECS / "words.stl").stdout
    assert "pub struct Row" in mstlo("explain", SPECS / "tank.stl", "--rust").stdout
    assert mstlo("--version").stdout.startswith("mstlo ")


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
def test_the_examples_of_the_manual(tmp_path):
    shutil.copytree(SPECS.parents[2] / "mstlo-cli" / "samples", tmp_path, dirs_exist_ok=True)
    path = os.path.dirname(os.path.abspath(COMMAND)) + os.pathsep + os.environ["PATH"]
    shell = {"shell": True, "cwd": tmp_path, "env": os.environ | {"PATH": path}, "text": True}
    for line in (SPECS.parent / "stored" / "manual.jsonl").read_text().splitlines():
        example = json.loads(line)
        done = subprocess.run(example["command"], capture_output=True, **shell)
        assert done.returncode == example["status"], example["command"]
        lines = iter(done.stdout.splitlines())
        for start in example["lines"]:
            assert any(found.startswith(start) for found in lines), (example["command"], start)
