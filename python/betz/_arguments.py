"""Python values as the C library takes them. ctypes would cut texts short and wrap integers without a word."""

import operator
import os
from collections.abc import Iterable, Mapping
from ctypes import Array, c_char_p
from typing import Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import InvalidInputError

Floats = NDArray[np.float32]
FilePath = Union[str, "os.PathLike[str]"]


def bins(values: ArrayLike, width: int, name: str) -> Floats:
    """One bin or a row for each, as contiguous float32. Masked values become NaN."""
    array = np.asanyarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"The {name} must be real numbers, not {array.dtype}.")
    if isinstance(array, np.ma.MaskedArray):
        array = np.where(array.mask, np.nan, array.data)
    floats = np.ascontiguousarray(array, dtype=np.float32)
    if floats.ndim > 2 or floats.shape[-1] != width:
        hint = " Transpose them." if floats.ndim == 2 and floats.shape[0] == width else ""
        raise InvalidInputError(f"The {name} must have the shape ({width},) or (bins, {width}), not {array.shape}.{hint}")
    return floats


def integer(value: int, bits: int, name: str) -> int:
    number = operator.index(value)
    if number.bit_length() >= bits:
        raise InvalidInputError(f"{name} is {number}, which does not fit in {bits} bits.")
    return number


def passes(epochs: "int | None") -> int:
    """0 leaves the choice to the decoder."""
    if epochs is not None and epochs < 1:
        raise InvalidInputError(f"epochs is {epochs}. Give at least 1, or leave it out.")
    return integer(epochs or 0, 32, "epochs")


def text(value: FilePath) -> bytes:
    characters = os.fsdecode(value)
    if "\0" in characters:
        raise InvalidInputError(f"{characters!r} holds a zero character.")
    return characters.encode()


def texts(settings: Mapping[str, object]) -> "Array[c_char_p]":
    """As "key=value" texts, ending with NULL."""
    return (c_char_p * (len(settings) + 1))(*(_setting(key, value) for key, value in settings.items()))


def _setting(key: str, value: object) -> bytes:
    entries = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return text(f"{key}={','.join(map(str, entries))}")
