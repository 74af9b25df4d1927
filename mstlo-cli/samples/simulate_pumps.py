"""Prints a minute of messages from 20 pumps, as JSON Lines that are a little out of order.

Pump 7 loses its flow after 30 s, and pump 12 goes silent after 40 s.
"""

import json
import random

PUMPS = 20
SECONDS = 60


def main() -> None:
    dice = random.Random(1)
    sent: list[tuple[float, str]] = []
    for pump in range(PUMPS):
        started = 2 + pump % 5
        for second in range(41 if pump == 12 else SECONDS + 1):
            flow = min(max(second - started, 0) * 3, 9) + 0.4 * dice.random()
            if pump == 7 and second >= 30:
                flow = 0.5
            message = {
                "time": second,
                "pump": f"pump-{pump}",
                "running": second >= started,
                "flow": round(flow, 1),
            }
            sent.append((second + 1.5 * dice.random(), json.dumps(message)))
    for _, line in sorted(sent):
        print(line)


if __name__ == "__main__":
    main()
