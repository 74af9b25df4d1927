"""Every log of the command's tests, through the command, `check` and `check_logs`."""

import json
import os
import pickle
import re
import tempfile
from functools import partial
from pathlib import Path

import dask.dataframe
import pytest

import mstlo
import mstlo.dask

pytestmark = pytest.mark.filterwarnings("ignore::mstlo.InputWarning")

FLAGS = {name: (value, many) for name, value, many in mstlo._native.check_flags()}
OUTPUTS = {"format": (True, False), "report": (True, False), "semantics": (True, False)}
OUTPUTS |= {"spans": (False, False), "oldest-open": (False, False), "wall-clock": (False, False)}
JUDGING = {"at", "end", "until", "period"}


def parse(words):
    """The formula, files and options of a command line; None if it is not a right one."""
    words, formula, files, options = iter(words), None, [], {}
    for word in words:
        name, has_value, value = word.removeprefix("--").partition("=")
        if word in ("-e", "--formula"):
            formula = next(words, None)
        elif not word.startswith("--"):
            files.append("standard-input" if word == "-" else word)
        elif name not in FLAGS | OUTPUTS:
            return None
        else:
            takes_value, repeats = (FLAGS | OUTPUTS)[name]
            value = True if not takes_value else value if has_value else next(words, "")
            if name not in OUTPUTS:
                options[name] = [*options.get(name, []), value] if repeats else value
    return formula, files, options


def content(file):
    return Path(file).read_bytes() if os.path.isfile(file) else file


def printed_by_command(folder, words):
    """It runs in this process, as starting another takes longer than checking a small log."""
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryFile() as printed:
        patch.chdir(folder)
        stdout = os.dup(1)
        os.dup2(printed.fileno(), 1)
        try:
            mstlo._native.run_command(["mstlo", *words])
        finally:
            os.dup2(stdout, 1)
            os.close(stdout)
        printed.seek(0)
        return printed.read()


@pytest.fixture(scope="module")
def cases():
    """Each folder, spec, logs and options for which the command prints JSON, and that JSON."""
    found, seen = [], set()
    for line in sorted(Path(os.environ["MSTLO_CASES"]).glob("*/command-line.json")):
        _, _, *words = json.loads(line.read_text(encoding="utf-8"))
        if (parsed := parse(words)) is None:
            continue
        formula, files, options = parsed
        files = [str(line.parent / file) for file in files]
        # The command's tests judge most logs in several ways, and one is enough here.
        reading = sorted(option for option in options.items() if option[0] not in JUDGING)
        names = frozenset(re.findall(r"[a-z_][\w.]*", formula or ""))
        keys = {(names, repr(reading), *map(content, files)), options.get("at")}
        if keys <= seen and not (line.parent / "always-compare").exists():
            continue
        words = [
            f"--{name}" if value is True else f"--{name}={value}"
            for name, values in options.items()
            for value in (values if isinstance(values, list) else [values])
        ]
        words += [*(["-e", formula] if formula else []), *files, "--format=json"]
        if printed := printed_by_command(line.parent, ["check", *words]):
            seen |= keys
            spec = mstlo.Formula(formula) if formula else Path(files.pop(0))
            options = {name.replace("-", "_"): value for name, value in options.items()}
            found.append((line.parent, spec, files, options, json.loads(printed)))
    assert len(found) > 100
    return found


def test_check_gives_equal_json(cases, monkeypatch):
    for folder, spec, logs, options, expected in cases:
        monkeypatch.chdir(folder)
        assert mstlo.check(spec, logs, **options).to_dict() == expected, folder


def verdicts(log, properties):
    statuses = [found["status"] for found in log["properties"]]
    # A property that is undefined is the log's error too, and spoils no other.
    if "error" not in statuses and (log["error"] or (log["status"] == "error" and statuses)):
        return ["error"] * properties
    return statuses


def number_or_time(text):
    try:
        return float(text)
    except ValueError:
        return text


def rows_without_a_graph(task, batches, **_):
    """Stands in for `from_map`, whose graph and frames take far longer than a small check."""
    checker = pickle.loads(pickle.dumps(task)).checker
    return [row for batch in batches for run in batch.runs for row in checker.rows(run)]


def test_check_logs_gives_the_same_verdicts(cases, client, monkeypatch):
    """Every case goes through a task's work, and one of each kind through a cluster too."""
    kinds = {}
    for folder, spec, logs, options, results in cases:
        options = {
            name: v.lower() if name in ("at", "end", "until") else v for name, v in options.items()
        }
        settings = (setting.rsplit("=", 1) for setting in options.pop("set", []))
        variables = {name.strip(" $"): number_or_time(value) for name, value in settings}
        # Here `at="every"` judges an unbounded property everywhere, and a period hides any times.
        if options.get("at") == "every":
            del options["at"]
        # It changes only the status of all logs together.
        options.pop("require_tested", None)
        first = results["logs"][0]
        error = first["error"] or ""
        time = "time" if "of the period" in error else first.get("time_column")
        # No option names the columns of signals that each have their own times.
        options.setdefault("time", None if re.match(r"#\d+, #", time or "") else time)
        # Here a folder in a list is one bag, and is not searched.
        found = list(dict.fromkeys(log["log"] for log in results["logs"]))
        if any(map(os.path.isdir, logs)) and all(map(os.path.exists, found)):
            logs = found
        # Here NaN is an empty cell too.
        if re.search("`(NaN|n/a)` is not a number", error):
            results = mstlo.check(spec, logs, **options, invalid="hold").to_dict()
        for name in {"msg_dir", "dbc"} & {*options}:
            options[name] = [folder / each for each in options[name]]
        fleet = partial(
            mstlo.dask.check_logs, spec, logs, variables=variables, missing="hold", **options
        )
        count = len(results["summary"])
        wanted = [each for log in results["logs"] for each in verdicts(log, count)]
        with monkeypatch.context() as patch:
            patch.setattr(dask.dataframe, "from_map", rows_without_a_graph)
            rows = fleet()
        assert [row["verdict"] for row in rows if row["property"] != "max_age"] == wanted, folder
        for kind in [*options, *(Path(log).suffix for log in logs), frozenset(wanted)]:
            kinds.setdefault(kind, (folder, fleet, wanted))
    chosen = list({case[0]: case for case in kinds.values()}.values())
    tables = client.gather(client.compute([fleet() for _, fleet, _ in chosen]))
    for (folder, _, wanted), table in zip(chosen, tables, strict=True):
        assert table["verdict"][table["property"] != "max_age"].tolist() == wanted, folder
