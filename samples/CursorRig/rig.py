"""A whole rig: calibrate, then ten days of use with no labels. The person and their array are simulated."""
import json
import subprocess

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
BIN, SPEED, SCREEN = 0.02, 1000, np.array([1920, 1080])
rng = np.random.default_rng(0)
tuning = rng.normal(size=(96, 2))


def intent(cursor: Array, goal: Array) -> Array:
    return np.array(SPEED * (goal - cursor) / max(float(np.hypot(*(goal - cursor))), 150))


def record(velocity: Array) -> Array:
    """Your amplifier goes here."""
    return np.array(rng.poisson(np.maximum(0, 1 + 0.25 * tuning @ velocity / SPEED)), float)


def calibrate() -> None:
    """The rig moves the cursor, and the person follows it in their mind."""
    cursor, goal, counts, velocities = SCREEN / 2, SCREEN / 2, [], []
    for step in range(9000):
        goal = goal if step % 60 else rng.random(2) * SCREEN
        velocities.append(intent(cursor, goal))
        counts.append(record(velocities[-1]))
        cursor = cursor + BIN * velocities[-1]
    np.savez("calibration.npz", inputs=counts, targets=velocities, bin_seconds=BIN)
    subprocess.run("betz train calibration.npz --set preset=cursor --gain 1.5 --smoothing 100ms -o user.betz".split(), check=True)


def day(seconds: int = 90) -> int:
    """Each day goes on from the checkpoint of the day before. Returns how many targets were reached."""
    command = "betz serve user.betz --stdio --adapt cursor --workspace=0,0,1920,1080 --checkpoint daily.betz --resume"
    cursor, goal, reached = SCREEN / 2, rng.random(2) * SCREEN, 0
    with subprocess.Popen(command.split(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdin and server.stdout
        for _ in range(round(seconds / BIN)):
            message = {"counts": record(intent(cursor, goal)).tolist(), "cursor": cursor.tolist()}
            print(json.dumps(message), file=server.stdin, flush=True)
            velocity = np.array(json.loads(server.stdout.readline())["prediction"])
            cursor = np.clip(cursor + BIN * velocity, 0, SCREEN)
            if np.hypot(*(goal - cursor)) < 40:
                goal, reached = rng.random(2) * SCREEN, reached + 1
    return reached


calibrate()
for number in range(1, 11):
    print(f"Day {number}: {day()} targets")
    tuning = 0.91 * tuning + 0.41 * rng.normal(size=tuning.shape)
