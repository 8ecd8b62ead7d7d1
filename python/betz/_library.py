"""Finds the C library and declares the functions of betz.h."""

import ctypes
from ctypes import POINTER, c_char, c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from . import _cpus

_INVALID = -1


class InvalidInputError(ValueError):
    """A file, setting or array cannot be used. The message gives the cause and the remedy."""


class Info(ctypes.Structure):
    _fields_ = [
        ("bin_seconds", c_double),
        ("channels", c_int32),
        ("outputs", c_int32),
        ("learns_from_targets", c_int32),
        ("learns_from_reward", c_int32),
        ("decoder", c_char * 64),
        ("latency_bins", c_int32),
    ]


class ChannelInfo(ctypes.Structure):
    _fields_ = [("rate_ratio", c_double), ("tuning_change", c_double), ("reliance", c_double), ("state", c_int32)]


_ARGUMENTS: dict[str, list[Any]] = {
    "betz_create": [c_char_p, c_int32, c_int32, c_double, POINTER(c_char_p), c_int64, POINTER(c_uint64)],
    "betz_load": [c_char_p, POINTER(c_uint64)],
    "betz_save": [c_uint64, c_char_p],
    "betz_clone": [c_uint64, POINTER(c_uint64)],
    "betz_free": [c_uint64],
    "betz_describe": [c_uint64, POINTER(Info)],
    "betz_adapt": [c_uint64, c_int32],
    "betz_reset": [c_uint64],
    "betz_predict": [c_uint64, c_void_p, c_size_t, c_void_p, c_size_t],
    "betz_learn": [c_uint64, c_void_p, c_size_t],
    "betz_reward": [c_uint64, c_void_p, c_size_t],
    "betz_learn_at": [c_uint64, c_int64, c_void_p, c_size_t],
    "betz_reward_at": [c_uint64, c_int64, c_void_p, c_size_t],
    "betz_point": [c_uint64, c_int64, c_void_p, c_void_p, c_size_t],
    "betz_recalibrate": [c_uint64, c_double],
    "betz_notice": [c_uint64, c_char_p, c_size_t],
    "betz_alarms": [c_uint64, c_char_p, c_size_t],
    "betz_accept": [c_uint64],
    "betz_flush": [c_uint64, c_void_p, c_size_t],
    "betz_configure": [c_uint64, POINTER(c_char_p)],
    "betz_samples": [c_uint64, POINTER(c_int32), POINTER(c_int64)],
    "betz_mask": [c_uint64, c_int32, c_int32],
    "betz_freeze": [c_uint64, c_int32],
    "betz_run": [c_uint64, c_void_p, c_size_t, c_void_p, c_void_p, c_size_t],
    "betz_survey": [c_uint64, c_void_p, c_size_t, c_void_p, c_size_t, POINTER(ChannelInfo), c_size_t],
    "betz_train": [c_uint64, c_void_p, c_size_t, c_void_p, c_size_t, c_int32, POINTER(c_double)],
    "betz_fit": [c_uint64, c_void_p, c_size_t, c_void_p, c_size_t, c_void_p, c_size_t, c_int32, POINTER(c_double)],
}


def _open() -> tuple[str, ctypes.CDLL]:
    for cpu in _cpus.supported():
        for path in (Path(__file__).parent / "lib" / cpu).glob("libbetz.*"):
            library = ctypes.CDLL(str(path))
            library.betz_last_error.restype = c_char_p
            for name, arguments in _ARGUMENTS.items():
                getattr(library, name).argtypes = arguments
            return cpu, library
    raise ImportError("This copy of betz has no library for this processor. Build one with 'pip install ./python'.")


cpu, native = _open()


def check(status: int) -> int:
    if status < 0:
        raise (InvalidInputError if status == _INVALID else RuntimeError)(native.betz_last_error().decode())
    return status
