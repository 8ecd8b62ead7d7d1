"""Times `betz inspect` on a simulated file in the Zenodo Indy layout, and reports its peak memory (Linux).

    python3 benchmarks/open_indy.py FOLDER [--seconds 800] [--waveform-samples 48] -- betz
"""
import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

CHANNELS, SLOTS, SPIKES_PER_SECOND = 192, 5, 7


def save(group: h5py.Group, name: str, values: NDArray[Any], kind: str, compress: bool = True) -> h5py.Reference:
    dataset = group.create_dataset(name, data=values, compression=1 if compress else None)
    dataset.attrs["MATLAB_class"] = np.bytes_(kind)
    return dataset.ref


def write(path: Path, seconds: int, waveform_samples: int) -> int:
    """Writes the file and returns its number of spikes."""
    random = np.random.default_rng(0)
    t = 100 + np.arange(seconds * 250) * 0.004
    count = seconds * SPIKES_PER_SECOND
    waveforms = random.normal(size=(waveform_samples, count)).astype(np.float32)
    with h5py.File(path, "w", userblock_size=512) as file:
        store = file.create_group("#refs#")
        cells = {name: np.empty((SLOTS, CHANNELS), h5py.ref_dtype) for name in ("spikes", "wf")}
        for at in np.ndindex(SLOTS, CHANNELS):
            times = np.sort(random.uniform(t[0], t[-1], (1, count)))
            cells["spikes"][at] = save(store, f"s{at}", times, "double")
            cells["wf"][at] = save(store, f"w{at}", waveforms, "single", compress=False)
        for name, references in cells.items():
            save(file, name, references, "cell", compress=False)
        save(file, "t", t[None], "double")
        save(file, "cursor_pos", 50 * np.array([np.sin(t), np.cos(1.3 * t)]), "double")
        save(file, "target_pos", np.array([t // 2 % 7, t // 2 % 5]), "double")
    with open(path, "r+b") as header:
        header.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return count * SLOTS * CHANNELS


def measure(command: list[str]) -> tuple[Any, float, float]:
    """Returns the command's JSON, its seconds, and its peak resident megabytes."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(output), time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="where the file is made, and then deleted")
    parser.add_argument("--seconds", type=int, default=800)
    parser.add_argument("--waveform-samples", type=int, default=48)
    parser.add_argument("tool", nargs="+", help="the command that starts betz")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        path = Path(folder) / "indy.mat"
        spikes = write(path, options.seconds, options.waveform_samples)
        print(f"{options.seconds} s, {spikes:,} spikes, {path.stat().st_size / 1e9:.2f} GB")
        variants: list[list[str]] = [[], ["--protocol", "neurobench"]]
        for extra in variants:
            found, seconds, megabytes = measure([*options.tool, "inspect", str(path), "--json", *extra])
            assert extra or found["input_total"] == spikes
            print(f"{' '.join(extra) or 'no options'}: {found['bins']:,} bins, {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
