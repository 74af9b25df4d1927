"""`mstlo check` on the files of benches, cars and simulators, beside loading them in Python."""

from .. import build
from ..results import REPOSITORY, Results
from ..suite import Grid, Suite, at_least

# Each format's name, its usual library, and how many times as fast as that `check` must be.
FORMATS = {
    "mdf": ("MDF", "asammdf", 1),
    "mdf-deflate": ("MDF, deflated", "asammdf", 1),
    "modelica": ("Modelica", "DyMat", 1),
    "tdms": ("TDMS", "npTDMS", 1),
    "candump": ("candump", "cantools", 5),
    "asc": ("ASC", "cantools", 5),
    "ardupilot": ("ArduPilot", "pymavlink", 5),
    "vcd": ("VCD", "vcdvcd", 5),
}


def _key(kind: str, engine: str) -> str:
    return f"readers/load/{kind}/time/{engine}"


def _measure(patterns: list[str]) -> Results:
    python = [REPOSITORY / "mstlo-logs/tests/recordings/check.sh", "python"]
    command = [*python, "-m", "report.readers_timing", *build.arguments("readers", patterns)]
    return build.run(command, {"MSTLO": str(build.COMMAND)})


SUITES = [
    Suite(
        "readers",
        targets=[
            at_least(
                f"`check` of two signals, faster than {peer} loads them",
                label,
                _key(kind, "peer"),
                _key(kind, "check"),
                floor,
            )
            for kind, (label, peer, floor) in FORMATS.items()
        ],
        measure=_measure,
        needs=["command"],
        grids=[
            Grid(
                "readers",
                "A million samples, ms",
                ["check", "peer"],
                {
                    f"{label}, beside {peer}": _key(kind, "{}")
                    for kind, (label, peer, _) in FORMATS.items()
                },
            )
        ],
    )
]
