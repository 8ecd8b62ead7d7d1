"""Which builds of the library this processor can run. Loading another would abort the process."""

import re
from pathlib import Path

_AVX2 = {"avx2", "bmi1", "bmi2", "f16c", "fma", "movbe"}

FLAGS: dict[str, set[str]] = {
    "avx512": _AVX2 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"},
    "avx2": _AVX2,
    "portable": set(),
}


def supported() -> list[str]:
    """The one that rounds as .NET does here comes first."""
    try:
        return ranked(Path("/proc/cpuinfo").read_text())
    except OSError:
        return ranked("")


def ranked(cpuinfo: str) -> list[str]:
    names = [name for name, flags in FLAGS.items() if flags <= set(cpuinfo.split())]

    # .NET keeps to 256 bits where AVX-512 lowers the clock: Skylake, Cascade Lake and Cooper Lake (85), and Cannon Lake (102).
    if "avx512" in names and re.search(r"GenuineIntel\s+cpu family\s*: 6\s+model\s*: (85|102)\b", cpuinfo):
        names[:2] = "avx2", "avx512"
    return names
