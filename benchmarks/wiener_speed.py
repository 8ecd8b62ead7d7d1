"""Times `betz train --decoder wiener` beside NumPy's Gram matrix and seven Cholesky factorisations, turn by turn in one run.

    /usr/bin/python3 benchmarks/wiener_speed.py [CHANNELS [BINS]]

Betz is timed as a whole process, from its start to its scores. The peer is timed on those two operations alone, in double
precision, with the design matrix of the same training bins ready in memory. NumPy and SciPy must run on OpenBLAS (on Debian,
install libopenblas0-pthread). If that does not know the processor it takes slow kernels, so check the printed name, and set
OPENBLAS_CORETYPE if need be. Close other programs first. Prints the best of ROUNDS (5) rounds.
"""

import ctypes
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

CHECKOUT = Path(__file__).resolve().parent.parent
TOOL = CHECKOUT / "artifacts/bin/Betz.Cli/release/Betz.Cli.dll"
ROUNDS = int(os.environ.get("ROUNDS", "5"))

# What the tool's defaults come to at this bin width.
BIN, TAPS, TRAINING_SHARE = "64ms", 8, 0.7
RIDGES = [1e-3, 1e-2, 3e-2, 0.1, 0.3, 1, 3]

Array = NDArray[np.float64]


def openblas() -> str:
    """The version and kernels of the OpenBLAS that this process has loaded."""
    for path in sorted({line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines() if "openblas" in line}):
        for name in ("openblas_get_config", "openblas_get_config64_", "scipy_openblas_get_config"):
            if describe := getattr(ctypes.CDLL(path), name, None):
                describe.restype = ctypes.c_char_p
                return str(describe().decode())
    sys.exit("NumPy does not run on OpenBLAS here, so it would be no yardstick. On Debian, install libopenblas0-pthread.")


def simulate(channels: int, bins: int) -> tuple[Array, Array]:
    """Poisson counts that are tuned to a smooth velocity."""
    random = np.random.default_rng(0)
    window = np.hanning(15)
    velocity = np.column_stack([np.convolve(random.normal(size=bins), window / np.linalg.norm(window), "same") for _ in "xy"])
    rates = np.exp(random.normal(-0.5, 0.5, channels) + velocity @ random.normal(0, 0.05, (2, channels)))
    return random.poisson(rates).astype(np.float64), velocity


def design_matrix(counts: Array) -> Array:
    train = counts[:int(TRAINING_SHARE * len(counts))]
    scaled = np.pad((train - train.mean(0)) / train.std(0), ((TAPS, 0), (0, 0)))
    return np.column_stack([scaled[TAPS - age:len(scaled) - age] for age in range(TAPS)] + [np.ones(len(train))])


def time_peer(design: Array) -> tuple[float, float]:
    """The seconds of the Gram matrix, and those of the factorisations without their copying."""
    start = time.perf_counter()
    gram = design.T @ design
    summing, factoring = time.perf_counter() - start, 0.0
    for ridge in RIDGES:
        penalised = gram.copy().T
        penalised[np.diag_indices(len(gram))] += ridge * gram.diagonal().mean()
        start = time.perf_counter()
        scipy.linalg.cho_factor(penalised, lower=True, overwrite_a=True, check_finite=False)
        factoring += time.perf_counter() - start
    return summing, factoring


def time_betz(recording: Path) -> tuple[float, float]:
    """The seconds of the whole process, and those of its training."""
    options = ["--decoder", "wiener", "--inputs", "counts", "--targets", "velocity", "--bin", BIN, "--json"]
    start = time.perf_counter()
    done = subprocess.run(["dotnet", str(TOOL), "train", str(recording), *options], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(done.stderr)
    return seconds, json.loads(done.stdout)["train_seconds"]


def main(channels: int = 512, bins: int = 13_000) -> None:
    library = openblas()
    subprocess.run(["dotnet", "build", CHECKOUT / "src/Betz.Cli", "-c", "Release"], check=True, stdout=sys.stderr)
    counts, velocity = simulate(channels, bins)
    design = design_matrix(counts)
    with tempfile.TemporaryDirectory() as folder:
        recording = Path(folder) / "wide.npz"
        np.savez(recording, counts=counts.astype(np.uint8), velocity=velocity)
        ours, peers = zip(*((time_betz(recording), time_peer(design)) for _ in range(ROUNDS)))
    (whole, training), (summing, factoring) = min(ours), min(peers, key=sum)
    print(f"{channels} channels, {bins} bins, a design matrix of {design.shape}, {os.cpu_count()} cores, {library}")
    print(f"betz train: {whole:.2f} s, of which training {training:.2f} s")
    print(f"NumPy: {summing + factoring:.2f} s, of which the Gram matrix {summing:.2f} s")
    print(f"Ratio of the times, Betz to NumPy: {whole / (summing + factoring):.2f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
