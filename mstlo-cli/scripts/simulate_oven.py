"""Prints samples/bake.csv: a simulated oven whose door opens twice, once for too long."""

import random

STEP = 2
ROOM = 20.0


def main() -> None:
    noise = random.Random(1)
    temperature, element, heater, door = 180.0, 0.5, False, False
    print("time,temperature,heater,door")
    for time in range(0, 1800, STEP):
        # The controller sees the door one step late.
        heater = not door and temperature < (182 if heater else 178)
        door = 400 <= time < 420 or 1100 <= time < 1200
        print(f"{time},{temperature + noise.gauss(0, 0.15):.1f},{heater:d},{door:d}")
        element += (heater - element) * STEP / 10
        loss = (temperature - ROOM) * (0.004 if door else 0.0015)
        temperature += (0.65 * element - loss) * STEP


if __name__ == "__main__":
    main()
