"""Serves a simulated person for hours, as fast as the server runs: once clean, and once with random faults and kills.

    /usr/bin/python3 benchmarks/soak.py [--hours 24] [--adapt targets|inputs] [--guard learning|off] [--seed 0] -- betz

Prints JSON. Each run is scored frozen, on the same five sound minutes, after each quarter. It needs NumPy and Linux.
"""

import argparse
import json
import subprocess
import tempfile
import threading
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
BIN_SECONDS, CHANNELS, MINUTE = 0.05, 96, 1200
FAULTS = ["burst", "stuck", "unplugged", "dead bank", "rest", "negated", "swapped", "unrelated", "times ten"]
FAULT_CHANCE, KILL_CHANCE = 0.15, 0.02


class Person:
    """Poisson neurons with cosine tuning, whose axes and baselines wander over hours."""

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        self.angles = self.rng.uniform(0, 2 * np.pi, CHANNELS)
        self.first_rates = self.rng.uniform(5, 30, CHANNELS)
        self.log_gains = np.zeros(CHANNELS)

    def drift(self) -> None:
        self.angles += self.rng.normal(0, 0.02, CHANNELS)
        self.log_gains += self.rng.normal(0, 0.02, CHANNELS) - 0.002 * self.log_gains

    def move(self, rng: np.random.Generator, minutes: int = 1, effort: float = 1) -> tuple[Array, Array]:
        kernel = np.hanning(25) / np.linalg.norm(np.hanning(25))
        velocity = effort * np.column_stack([np.convolve(rng.normal(size=minutes * MINUTE), kernel, "same") for _ in "xy"])
        drive = velocity @ np.array([np.cos(self.angles), np.sin(self.angles)])
        rates = self.first_rates * np.exp(self.log_gains) * np.maximum(0, 1 + 0.3 * drive)
        return rng.poisson(rates * BIN_SECONDS), velocity


def spoil(kind: str, person: Person, counts: Array, labels: Array, rng: np.random.Generator) -> None:
    """Puts a fault of random length and size into a minute."""
    span = slice(start := rng.integers(MINUTE // 2), start + rng.integers(40, MINUTE // 2))
    if kind == "burst":
        counts[span] += rng.poisson(rng.uniform(5, 50), counts[span].shape)
    elif kind == "stuck":
        counts[span] = counts[start]
    elif kind in ("unplugged", "dead bank"):
        counts[span, :CHANNELS if kind == "unplugged" else 32] = 0
    elif kind == "rest":
        counts[:], labels[:] = person.move(rng, effort=0)
    else:
        wrong = {"negated": -labels, "swapped": labels[:, ::-1], "unrelated": labels[::-1], "times ten": 10 * labels}
        labels[span] = wrong[kind][span]


def lines(counts: Array, labels: Array | None) -> bytes:
    # Digits are made for the whole array at once, or formatting would take longer than serving.
    capped = np.minimum(counts, 99)
    cells = np.stack([48 + capped // 10, 48 + capped % 10, np.full_like(capped, ord(","))], axis=-1)
    rows = cells.astype(np.uint8).reshape(len(counts), -1)[:, :-1]
    ends = [b"\n"] * len(counts) if labels is None else [b",%.3f,%.3f\n" % (x, y) for x, y in labels.tolist()]
    return b"".join(row.tobytes() + end for row, end in zip(rows, ends))


class Server:
    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def ask(self, text: bytes) -> list[bytes]:
        assert self.process.stdout
        writer = threading.Thread(target=self.send, args=(text,))
        writer.start()
        replies = [self.process.stdout.readline() for _ in range(text.count(b"\n"))]
        writer.join()
        if any(not reply or b"error" in reply for reply in replies):
            raise SystemExit("The server has ended, or refused a line.")
        return replies

    def send(self, text: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(text)
        self.process.stdin.flush()

    def score(self, counts: Array, truth: Array) -> float:
        replies = self.ask(b'{"control":"freeze"}\n' + lines(counts, None) + b'{"control":"resume"}\n')
        decoded = np.array([reply.split(b",") for reply in replies[1:-1]], float)
        return round(float(np.mean(1 - np.mean((truth - decoded) ** 2, axis=0) / truth.var(axis=0))), 3)

    def megabytes(self) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) // 1024

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def soak(given: argparse.Namespace, model: Path, troubled: bool) -> dict[str, object]:
    checkpoint = model.with_name(f"{troubled}.betz")
    command = [*given.tool, "serve", str(model), "--stdio", "--adapt", given.adapt, "--guard", given.guard,
               "--checkpoint", str(checkpoint), "--checkpoint-every", "50ms", "--resume"]
    person, server = Person(given.seed), Server(command)
    work, luck = np.random.default_rng([given.seed, 1]), np.random.default_rng([given.seed, 2])
    quarter = round(15 * given.hours)
    troubles: Counter[str] = Counter()
    scores, megabytes = [], []
    for minute in range(1, 4 * quarter + 1):
        person.drift()
        counts, labels = person.move(work)
        if troubled and luck.random() < FAULT_CHANCE:
            kind = FAULTS[luck.integers(len(FAULTS))]
            spoil(kind, person, counts, labels, luck)
            troubles[kind] += 1

        # The last quarter has no kill, so that a leak would show.
        if troubled and minute <= 3 * quarter and (minute == quarter + 1 or luck.random() < KILL_CHANCE):
            cut = luck.integers(1, MINUTE)
            server.ask(lines(counts[:cut], labels[:cut]))
            server.kill()
            server, counts, labels = Server(command), counts[cut:], labels[cut:]
            troubles["kill"] += 1

        server.ask(lines(counts, labels))
        if minute > 3 * quarter and minute % max(1, quarter // 4) == 0:
            megabytes.append(server.megabytes())
        if minute % quarter == 0:
            scores.append(server.score(*person.move(work, minutes=5)))
    server.kill()
    return {"r2": scores, "megabytes_in_last_quarter": megabytes, "troubles": troubles}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tool", nargs="+")
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--adapt", default="targets")
    parser.add_argument("--guard", default="learning")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        calibration, model = Path(folder, "calibration.npz"), Path(folder, "model.betz")
        counts, labels = Person(given.seed).move(np.random.default_rng([given.seed, 0]), minutes=10)
        np.savez(calibration, inputs=counts, targets=labels, bin_seconds=BIN_SECONDS)
        subprocess.run([*given.tool, "train", calibration, "--epochs", "2", "-o", model], check=True, capture_output=True)
        print(json.dumps({"clean": soak(given, model, troubled=False), "troubled": soak(given, model, troubled=True)}))


if __name__ == "__main__":
    main()
