"""The decoders as scikit-learn estimators. Rows are bins in time order, so folds must not shuffle them."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import check_is_fitted

from ._arguments import Floats, bins
from ._library import InvalidInputError
from ._model import Model, create, load

__all__ = ["Classifier", "Regressor"]


class _Estimator(BaseEstimator):  # type: ignore[misc]
    model_: Model

    def __init__(
        self,
        decoder: str = "cascade",
        *,
        bin_seconds: float = 0.05,
        settings: Mapping[str, object] | None = None,
        epochs: int | None = None,
        adapt: Literal["none", "inputs"] = "none",
        seed: int = 0,
    ) -> None:
        self.decoder = decoder
        self.bin_seconds = bin_seconds
        self.settings = settings
        self.epochs = epochs
        self.adapt = adapt
        self.seed = seed

    def __getstate__(self) -> dict[str, Any]:
        state = dict(self.__dict__)
        if "model_" in state:
            with tempfile.TemporaryDirectory() as folder:
                self.model_.save(Path(folder, "model.betz"))
                state["model_"] = Path(folder, "model.betz").read_bytes()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if "model_" in state:
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "model.betz").write_bytes(state["model_"])
                self.model_ = load(Path(folder, "model.betz"))

    def _fit(self, trials: Floats, targets: Floats, epochs: int | None) -> None:
        count, length, channels = trials.shape
        model = create(self.decoder, channels, targets.shape[-1], self.bin_seconds, self.settings, seed=self.seed)
        starts = range(0, count * length, length) if count > 1 else ()
        model.fit(trials.reshape(-1, channels), targets.reshape(-1, model.outputs), trial_starts=starts, epochs=epochs)
        self.model_ = model
        self.n_features_in_ = channels

    def _learn(self, trials: Floats, targets: Floats) -> None:
        """The first call sets the scaling too. Later ones carry on from the last bin, unless they bring trials."""
        if not hasattr(self, "model_"):
            self._fit(trials, targets, epochs=1)
            return
        self.model_.configure(guard="off")
        self.model_.adapt = "reward" if self.model_.can_learn_from_reward else "targets"
        for inputs, labels in zip(trials, targets):
            if len(trials) > 1:
                self.model_.reset()
            self.model_.run(inputs, labels)

    def _decode(self, X: ArrayLike) -> Floats:
        """Trial x time x output, by a copy, so that predicting changes nothing."""
        check_is_fitted(self, "model_")
        if self.adapt not in ("none", "inputs"):
            raise InvalidInputError(f"adapt cannot be {self.adapt!r}. It takes none or inputs; partial_fit learns from targets.")
        with self.model_.copy() as model:
            model.adapt = self.adapt
            return np.stack([_decode_trial(model, trial) for trial in _trials(X)])


class Regressor(RegressorMixin, _Estimator):  # type: ignore[misc]
    """Decodes movement from X, which is time x channel or trial x time x channel. A NaN is a missing value.

    `decoder` and `settings` are as in `betz.create`. With `adapt` "inputs", `predict` follows the channels as it goes. The last
    15 % of what `fit` is given choose the best pass. `model_` is the trained `betz.Model`.
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Regressor:
        self._fit(_trials(X), _targets(X, y), self.epochs)
        self._is_flat = np.ndim(y) < np.ndim(X)
        return self

    def partial_fit(self, X: ArrayLike, y: ArrayLike) -> Regressor:
        self._learn(_trials(X), _targets(X, y))
        self._is_flat = np.ndim(y) < np.ndim(X)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        decoded = self._decode(X).reshape(*np.shape(X)[:-1], -1)
        return decoded[..., 0] if self._is_flat else decoded

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The mean R² of the outputs, over the bins that have a target."""
        decoded = self._decode(X)
        truth = _targets(X, y)
        known = np.isfinite(truth).all(axis=-1)
        weights = np.ones(len(np.asarray(y))) if sample_weight is None else np.asarray(sample_weight)
        by_bin = np.repeat(weights, known.size // len(weights)).reshape(known.shape)
        return float(r2_score(truth[known], decoded[known], sample_weight=by_bin[known]))


class Classifier(ClassifierMixin, _Estimator):  # type: ignore[misc]
    """Decodes a label for each bin of a time x channel X, or for each trial of a trial x time x channel one.

    The parameters are those of `Regressor`.
    """

    def fit(self, X: ArrayLike, y: ArrayLike) -> Classifier:
        self.classes_ = np.unique(np.asarray(y))
        self._fit(_trials(X), self._one_for_each_class(X, y), self.epochs)
        return self

    def partial_fit(self, X: ArrayLike, y: ArrayLike, classes: ArrayLike | None = None) -> Classifier:
        """The first call needs all the `classes`, if its own labels lack some."""
        if not hasattr(self, "model_"):
            self.classes_ = np.unique(np.asarray(y if classes is None else classes))
        self._learn(_trials(X), self._one_for_each_class(X, y))
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        """The outputs, cut at zero and scaled to sum to one. They are not calibrated."""
        shares: Floats = np.maximum(self._outputs(X), np.float32(1e-6))
        shares /= shares.sum(axis=-1, keepdims=True)
        return shares

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        labels: NDArray[Any] = self.classes_[self._outputs(X).argmax(axis=-1)]
        return labels

    def _outputs(self, X: ArrayLike) -> Floats:
        decoded = self._decode(X)
        outputs: Floats = decoded.mean(axis=1) if np.ndim(X) == 3 else decoded[0]
        return outputs

    def _one_for_each_class(self, X: ArrayLike, y: ArrayLike) -> Floats:
        labels, (count, length, _) = np.asarray(y), _trials(X).shape
        if labels.shape != np.shape(X)[:1]:
            raise InvalidInputError(f"X has the shape {np.shape(X)}, so y needs {np.shape(X)[0]} labels, not {labels.shape}.")
        is_class = labels[:, None] == self.classes_
        if not is_class.any(axis=1).all():
            raise InvalidInputError(f"{labels[~is_class.any(axis=1)][0]!r} is none of the classes {self.classes_.tolist()}.")
        by_bin: NDArray[np.bool_] = np.repeat(is_class, length, axis=0) if np.ndim(X) == 3 else is_class
        return by_bin.astype(np.float32).reshape(count, length, -1)


def _trials(X: ArrayLike) -> Floats:
    """A recording with no trials is one long one."""
    values = np.asanyarray(X)
    if values.ndim not in (2, 3) or values.size == 0:
        raise InvalidInputError(f"X must be time x channel or trial x time x channel, not of the shape {values.shape}.")
    channels = values.shape[-1]
    return bins(values.reshape(-1, channels), channels, "inputs").reshape(-1, *values.shape[-2:])


def _targets(X: ArrayLike, y: ArrayLike) -> Floats:
    values, times = np.asanyarray(y), np.shape(X)[:-1]
    if values.shape[:len(times)] != times or values.ndim > len(times) + 1:
        raise InvalidInputError(f"X has the shape {np.shape(X)}, so that of y must start with {times}, not be {values.shape}.")
    rows = values.reshape(int(np.prod(times)), -1)
    return bins(rows, rows.shape[1], "targets").reshape(-1, times[-1], rows.shape[1])


def _decode_trial(model: Model, inputs: Floats) -> Floats:
    model.reset()
    answers: Floats = np.concatenate([model.predict(inputs), model.flush()])
    return answers[-len(inputs):]
