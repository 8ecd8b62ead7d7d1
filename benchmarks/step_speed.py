"""Times predict-and-learn on real input beside the dense C and PyTorch peers, turn by turn in one run.

    /usr/bin/python3 benchmarks/step_speed.py [RECORDING.npz]

Needs ../shared, gcc and Debian's python3-torch. Close other programs first. Prints a Markdown table of the medians
of ROUNDS (3) rounds, each about a minute long.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent
SHARED = CHECKOUT.parent / "shared"
TOOL = CHECKOUT / "artifacts/bin/Betz.Cli/release/Betz.Cli.dll"
ROUNDS = int(os.environ.get("ROUNDS", "3"))

# Our decoder with its settings, under the hidden sizes of the peer that it is held against.
CASES = {
    "256,128": ["cascade", "cascade preset=feedforward", "hebbian hidden=256,128", "hebbian hidden=256,128 form=per-synapse"],
    "1024,512": ["hebbian hidden=1024,512"],
}


def run_json(*command: object) -> Any:
    return json.loads(subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE).stdout)


def bench(recording: Path, case: str) -> Any:
    decoder, *settings = case.split()
    return run_json("dotnet", TOOL, "bench", recording, "--json", "--decoder", decoder, *(f"--set={s}" for s in settings))


def main(recording: Path) -> None:
    subprocess.run(["dotnet", "build", CHECKOUT / "src/Betz.Cli", "-c", "Release"], check=True, stdout=sys.stderr)
    print("| Decoder | Mean µs | p50 | p99 | Bare mean | Dense C µs | PyTorch µs | Times C's speed | Bare | State ÷ weights |")
    print("|---|" + "--:|" * 9)
    for hidden, cases in CASES.items():
        peers, ours = [], []
        for _ in range(ROUNDS):
            peers.append(run_json(sys.executable, SHARED / "peers/hebbian.py", "time", recording, hidden))
            ours.append([bench(recording, case) for case in cases])
        dense, torch = (median(peer[key] for peer in peers) for key in ("dense_c_us", "pytorch_us"))
        for case, runs in zip(cases, zip(*ours)):
            mean, p50, p99 = (median(run["step_us"][key] for run in runs) for key in ("mean", "p50", "p99"))
            bare = median(run["bare_step_us"]["mean"] for run in runs)
            memory = runs[0]["state_bytes"] / runs[0]["weight_bytes"]
            figures = [f"{value:.1f}" for value in (mean, p50, p99, bare, dense, torch, dense / mean, dense / bare)]
            print(f"| `{case}` | {' | '.join(figures)} | {memory:.2f} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else SHARED / "data/indy/indy_20160407.npz")
