"""Writes 200 simulated runs of a speed controller, for `drive.stl`.

    python3 simulate_drives.py runs

Run 117 has a regression, a gain that is too low. Run 42 has a weak fan, and nearly overheats.
No run brakes, so that requirement is never tested.
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

STEP = 0.05
SETPOINTS = {40: 50, 200: 80, 360: 100}
"""The row at which each begins."""


def rows(run: int) -> Iterator[str]:
    """The lines of one run."""
    noise = random.Random(run)
    gain = 0.9 if run == 117 else noise.uniform(2.6, 3.4)
    cooling = 0.008 if run == 42 else noise.uniform(0.08, 0.1)
    setpoint, speed, amps, winding = 0, 0.0, 0.0, 25.0
    yield "time,setpoint,speed,amps,winding,brake\n"
    for row in range(520):
        setpoint = SETPOINTS.get(row, setpoint)
        amps += (gain * (setpoint - speed) / 10 + speed / 20 - amps) * STEP * 5
        speed += (10 * amps - speed / 2) * STEP
        winding += (0.7 * abs(amps) - cooling * (winding - 25)) * STEP
        measured = speed + noise.gauss(0, 0.2)
        yield f"{row * STEP:.2f},{setpoint},{measured:.1f},{amps:.2f},{winding:.1f},0\n"


def main() -> None:
    """Writes the runs into the folder that the command line names."""
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for run in range(200):
        (folder / f"{run:03}.csv").write_text("".join(rows(run)))


if __name__ == "__main__":
    main()
