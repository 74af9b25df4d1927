"""A pickled `Monitor` of each version opens, and goes on as an unbroken one does."""

import os
import pickle
from pathlib import Path

from mstlo import Monitor

PICKLE = Path(__file__).parents[1] / "saved" / "monitor-1.pickle"
SPEC = """
param limit = 9;
property answered = request -> F[0, 3] ack;
property budget = integral(amps, inf) < $limit;
"""


def test_a_monitor_of_version_1_goes_on():
    unbroken = Monitor(SPEC, alarms=True, variables={"limit": 4})
    unbroken.update_row({"request": 0, "ack": 0, "amps": 2}, 0)
    unbroken.update_row({"request": 1, "ack": 0, "amps": -1}, 3)
    unbroken.update("ack", 0, 4)
    if "MSTLO_ADD_SAVED" in os.environ and not PICKLE.exists():
        PICKLE.write_bytes(pickle.dumps(unbroken, protocol=4))

    stored = pickle.loads(PICKLE.read_bytes())
    assert stored.variables.to_dict() == {"limit": 4}
    alarms = stored.advance(7).alarms()
    assert alarms == unbroken.advance(7).alarms()
    assert {(it.property, it.kind, round(it.start, 6)) for it in alarms} == {
        ("answered", "raised", 3),
        ("budget", "cleared", 2),
    }
