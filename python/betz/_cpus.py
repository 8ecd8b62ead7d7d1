"""Which builds of the library this processor can run. Loading another would abort the process."""

from pathlib import Path

_AVX2 = {"avx2", "bmi1", "bmi2", "f16c", "fma", "movbe"}

FLAGS: dict[str, set[str]] = {
    "avx512": _AVX2 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"},
    "avx2": _AVX2,
    "portable": set(),
}


def supported() -> list[str]:
    """The widest first."""
    try:
        present = set(Path("/proc/cpuinfo").read_text().split())
    except OSError:
        present = set()
    return [name for name, flags in FLAGS.items() if flags <= present]
