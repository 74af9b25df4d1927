"""`mstlo check` on bags and a flight log, beside rosbags and pyulog reading them."""

from .. import build
from ..names import name
from ..suite import Grid, Suite, at_least, at_most

PEERS = {"mcap": "rosbags", "mcap-zstd": "rosbags", "sqlite": "rosbags", "ulog": "pyulog"}
FLOORS = {"rosbags": 10, "pyulog": 3}


def _key(storage: str, mode: str, engine: str) -> str:
    return f"recordings/speed/{storage}/{mode}/{engine}"


SUITES = [
    Suite(
        "recordings",
        targets=[
            *(
                at_least(
                    f"`check` of one topic, faster than {peer} reads it",
                    name(storage),
                    _key(storage, "time", "peer"),
                    _key(storage, "time", "check"),
                    FLOORS[peer],
                )
                for storage, peer in PEERS.items()
            ),
            *(
                at_most(
                    "`check` of a recording: peak memory at ten times the length",
                    name(storage),
                    _key(storage, "memory", "check"),
                    _key(storage, "memory", "check-tenth"),
                    1.25,
                )
                for storage in PEERS
            ),
        ],
        measure=build.in_python("recordings_timing", "recordings"),
        needs=["command"],
        grids=[
            Grid(
                "recordings",
                "A million messages",
                list(PEERS),
                {
                    "`mstlo check`, ms": _key("{}", "time", "check"),
                    "rosbags or pyulog, ms": _key("{}", "time", "peer"),
                    "`mstlo check`, peak MB": _key("{}", "memory", "check"),
                    "The same on a tenth, peak MB": _key("{}", "memory", "check-tenth"),
                },
            )
        ],
    )
]
