from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import FilePath, Floats
from ._library import InvalidInputError
from ._model import Model, load

_BIN_SECONDS = 0.02


class FalconDecoder:
    """What the harness of the FALCON benchmark calls: 20 ms bins of several sessions side by side, and no labels.

    `checkpoint` is a model's file, or a function that gives one for a session's tag. Each session starts from its file.
    """

    def __init__(
        self,
        checkpoint: FilePath | Callable[[object], FilePath],
        *,
        adapt: Literal["none", "inputs"] = "inputs",
        batch_size: int = 1,
    ) -> None:
        self.batch_size = batch_size
        self._checkpoint = checkpoint
        self._adapt = adapt
        self._sessions: list[Model] = []

    def set_batch_size(self, batch_size: int) -> None:
        self.batch_size = batch_size

    def reset(self, dataset_tags: Sequence[object] = ("",)) -> None:
        """Starts one session for each tag."""
        self._sessions = [self._open(tag) for tag in dataset_tags]

    def predict(self, neural_observations: ArrayLike) -> Floats:
        """From session x channel to session x output. Rows beyond the sessions are padding, and get zeros."""
        counts = np.asarray(neural_observations)
        if not self._sessions or counts.ndim != 2:
            raise InvalidInputError("Call reset with the sessions' tags, and then give one row of counts for each session.")
        outputs = np.zeros((len(counts), self._sessions[0].outputs), np.float32)
        for row, session in zip(range(len(counts)), self._sessions):
            outputs[row] = session.predict(counts[row])
        return outputs

    def observe(self, neural_observations: ArrayLike) -> None:
        """Takes in a bin that is not scored."""
        self.predict(neural_observations)

    def on_done(self, dones: ArrayLike) -> None:
        """The end of a trial changes nothing: movement is decoded without a break."""

    def _open(self, tag: object) -> Model:
        path = self._checkpoint(tag) if callable(self._checkpoint) else self._checkpoint
        model = load(path, adapt=self._adapt, raw=True, bin_seconds=_BIN_SECONDS)
        model.reset()
        return model
