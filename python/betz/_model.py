from __future__ import annotations

import weakref
from collections.abc import Iterable, Mapping
from ctypes import c_double, c_int32, c_int64, c_uint64, create_string_buffer
from typing import Literal, NamedTuple, NoReturn, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import FilePath, Floats, bins, integer, passes, text, texts
from ._library import ChannelInfo, Info, InvalidInputError, check, native

Adaptation = Literal["none", "inputs", "targets", "reward", "cursor"]
Guard = Literal["learning", "hold", "off"]
ChannelState = Literal["ok", "silent", "rate_up", "rate_down", "tuning_changed"]


class ChannelReport(NamedTuple):
    """A row of `betz channels`, but for `channel` counting from 0, as `Model.mask` does."""

    channel: int
    state: ChannelState
    rate_ratio: float
    tuning_change: float
    reliance: float


def create(
    decoder: str,
    channels: int,
    outputs: int,
    bin_seconds: float,
    settings: Mapping[str, object] | None = None,
    *,
    seed: int = 0,
    adapt: Adaptation = "none",
) -> Model:
    """An untrained model. `betz decoders` lists the decoders and their settings."""
    handle = c_uint64()
    check(native.betz_create(
        text(decoder), integer(channels, 32, "channels"), integer(outputs, 32, "outputs"), float(bin_seconds),
        texts(settings or {}), integer(seed, 64, "seed"), handle))
    return Model(handle, adapt)


def load(
    path: FilePath,
    *,
    adapt: Adaptation = "none",
    raw: bool = False,
    bin_seconds: float | None = None,
    label_delay: float = 0,
    workspace: Iterable[float] | None = None,
    guard: Guard = "learning",
) -> Model:
    """Opens a checkpoint, exactly where it was saved. The last five are as in `Model.configure`."""
    handle = c_uint64()
    check(native.betz_load(text(path), handle))
    model = Model(handle, "none")
    model.configure(raw=raw, bin_seconds=bin_seconds, label_delay=label_delay, workspace=workspace, guard=guard)
    model.adapt = adapt
    return model


class Model:
    """A decoder with its scaling, from `create` or `load`. For each bin call `predict`, then `learn` if the target is known."""

    def __init__(self, handle: c_uint64, adapt: Adaptation) -> None:
        self._handle = handle
        self._free = weakref.finalize(self, native.betz_free, handle)
        self._free.atexit = False  # The user's own exit handler may still want to save.
        info = Info()
        check(native.betz_describe(handle, info))
        self.decoder: str = info.decoder.decode()
        self.channels: int = info.channels
        self.outputs: int = info.outputs
        self.bin_seconds: float = info.bin_seconds
        self.latency_bins: int = info.latency_bins
        self.can_learn = bool(info.learns_from_targets)
        self.can_learn_from_reward = bool(info.learns_from_reward)
        self.sample_channels: int = self._samples()[0]
        self.adapt = adapt

    @property
    def adapt(self) -> Adaptation:
        """Sets input tracking and exploration as `betz decode --adapt` does. It is not saved."""
        return self._adapt

    @adapt.setter
    def adapt(self, value: Adaptation) -> None:
        choices = get_args(Adaptation)
        if value not in choices:
            raise InvalidInputError(f"adapt cannot be {value!r}. It takes one of {', '.join(choices)}.")
        check(native.betz_adapt(self._handle, choices.index(value)))
        self._adapt = value

    @property
    def samples(self) -> int:
        """How many samples have been given, which is the number of the next."""
        return self._samples()[1]

    def configure(
        self,
        *,
        raw: bool | None = None,
        bin_seconds: float | None = None,
        label_delay: float | None = None,
        workspace: Iterable[float] | None = None,
        guard: Guard | None = None,
        gain: float | None = None,
        smoothing: float | None = None,
        dead_zone: float | None = None,
        max_speed: float | None = None,
        click: int | None = None,
        click_threshold: float | None = None,
        click_hold_off: float | None = None,
    ) -> None:
        """Sets how the model is run, as the options of `betz serve` do. Times are in seconds, and None changes nothing.

        With `raw`, samples have all the channels of the training file. With `bin_seconds`, they are that wide, and are summed
        to the model's bins. `workspace` is the screen's lowest corner and then its highest. On a fault, the `guard` "learning"
        stops that, and "hold" also gives zero output. The rest are the output stage, which is saved with the model; set `click`,
        an output counted from 0, before training.
        """
        times = {"bin": bin_seconds, "label_delay": label_delay, "smoothing": smoothing, "click_hold_off": click_hold_off}
        values: dict[str, object] = {key: f"{float(seconds)}s" for key, seconds in times.items() if seconds is not None}
        values.update(guard=guard)
        values.update(raw=raw, gain=gain, dead_zone=dead_zone, max_speed="none" if max_speed == np.inf else max_speed)
        values.update(workspace=workspace, click=None if click is None else click + 1, click_threshold=click_threshold)
        check(native.betz_configure(self._handle, texts({key: value for key, value in values.items() if value is not None})))
        self.sample_channels = self._samples()[0]

    def mask(self, channels: Iterable[int], masked: bool = True) -> None:
        """Leaves out these channels of a sample, counted from 0, or takes them in again. Learning goes on without them."""
        for channel in channels:
            check(native.betz_mask(self._handle, integer(channel, 32, "channel"), masked))

    def freeze(self, frozen: bool = True) -> None:
        """Stops or restarts all adaptation. Late labels that are already in are learned first."""
        check(native.betz_freeze(self._handle, frozen))

    def recalibrate(self, seconds: float = 180) -> None:
        """Collects the labelled bins that follow, trains a copy on another thread, and takes it on if it is better.

        `notices` tells how it went.
        """
        check(native.betz_recalibrate(self._handle, float(seconds)))

    def alarms(self) -> list[str]:
        """What the guard finds amiss now, or waits for, each with its cause and remedy."""
        room = create_string_buffer(4096)
        check(native.betz_alarms(self._handle, room, len(room)))
        return room.value.decode().splitlines()

    def accept(self) -> bool:
        """Takes on a change that the guard doubts. False if it doubts nothing."""
        return bool(check(native.betz_accept(self._handle)))

    def notices(self) -> list[str]:
        """What an operator should know of what has happened since the last call."""
        room = create_string_buffer(4096)
        news: list[str] = []
        while check(native.betz_notice(self._handle, room, len(room))) == 0 and room.value:
            news.append(room.value.decode())
        return news

    def predict(self, inputs: ArrayLike) -> Floats:
        """Decodes one sample, or one for each row. A NaN or infinite input counts as its channel's mean.

        Between whole bins it gives the latest output. A decoder that looks ahead answers `latency_bins` late.
        """
        given = bins(inputs, self.sample_channels, "inputs")
        outputs = np.empty((*given.shape[:-1], self.outputs), np.float32)
        check(native.betz_predict(self._handle, given.ctypes.data, given.size, outputs.ctypes.data, outputs.size))
        return outputs

    def learn(self, target: ArrayLike, *, sample: int | None = None) -> bool:
        """Learns from the target of the last sample, or of an earlier one within the `label_delay`, counted from 0.

        False if a value was not finite, no prediction awaits one, or the guard withheld it.
        """
        given = self._label(target, "targets")
        if sample is None:
            return bool(check(native.betz_learn(self._handle, given.ctypes.data, given.size)))
        return bool(check(native.betz_learn_at(self._handle, integer(sample, 64, "sample"), given.ctypes.data, given.size)))

    def reward(self, rewards: ArrayLike, *, sample: int | None = None) -> bool:
        """As `learn`, from a reward for each output: 1 for right, 0 for wrong, NaN for unknown."""
        given = self._label(rewards, "rewards")
        if sample is None:
            return bool(check(native.betz_reward(self._handle, given.ctypes.data, given.size)))
        return bool(check(native.betz_reward_at(self._handle, integer(sample, 64, "sample"), given.ctypes.data, given.size)))

    def point(self, cursor: ArrayLike, goal: ArrayLike | None = None, *, sample: int | None = None) -> bool:
        """With `adapt` "cursor", tells where the cursor was at the last sample or an earlier one, and its goal if known."""
        place = bins(np.ravel(cursor), np.size(cursor), "cursor")
        aim = None if goal is None else bins(np.ravel(goal), place.size, "goal")
        number = -1 if sample is None else integer(sample, 64, "sample")
        return bool(check(native.betz_point(
            self._handle, number, place.ctypes.data, None if aim is None else aim.ctypes.data, place.size)))

    def flush(self) -> Floats:
        """The outputs that a decoder that looks ahead still owes, one a row. The next sample resets it."""
        owed = np.empty((self.latency_bins, self.outputs), np.float32)
        paid = sum(check(native.betz_flush(self._handle, row.ctypes.data, row.size)) for row in owed)
        return owed[:paid]

    def run(self, inputs: ArrayLike, targets: ArrayLike) -> Floats:
        """Predicts each bin and then learns from its target; if `adapt` is "reward", only from whether it was right."""
        given, labels = self._labelled(inputs, targets, self.sample_channels)
        outputs = np.empty((*given.shape[:-1], self.outputs), np.float32)
        check(native.betz_run(self._handle, given.ctypes.data, given.size, labels.ctypes.data, outputs.ctypes.data, outputs.size))
        return outputs

    def train(self, inputs: ArrayLike, targets: ArrayLike, *, epochs: int | None = None) -> float:
        """Trains as `betz train` does, on a 70/15/15 split in time order, and returns the test R²."""
        given, labels = self._labelled(inputs, targets, self.channels)
        r2 = c_double()
        check(native.betz_train(self._handle, given.ctypes.data, given.size, labels.ctypes.data, labels.size, passes(epochs), r2))
        return r2.value

    def fit(self, inputs: ArrayLike, targets: ArrayLike, *, trial_starts: Iterable[int] = (), epochs: int | None = None) -> float:
        """Trains with no test part, and returns the R² on the last 15 %, which choose the best pass.

        Recent inputs are forgotten at each of the `trial_starts`, and no trial is cut.
        """
        given, labels = self._labelled(inputs, targets, self.channels)
        starts = np.array([integer(start, 32, "A trial's start") for start in trial_starts], np.int32)
        r2 = c_double()
        check(native.betz_fit(
            self._handle, given.ctypes.data, given.size, labels.ctypes.data, labels.size, starts.ctypes.data, starts.size,
            passes(epochs), r2))
        return r2.value

    def survey(self, inputs: ArrayLike, targets: ArrayLike | None = None) -> list[ChannelReport]:
        """Tells how each channel has changed since training, and how much the model leans on it. Tuning needs the targets."""
        if targets is None:
            given, labels = bins(inputs, self.channels, "inputs"), np.empty(0, np.float32)
        else:
            given, labels = self._labelled(inputs, targets, self.channels)
        found = (ChannelInfo * self.channels)()
        check(native.betz_survey(self._handle, given.ctypes.data, given.size, labels.ctypes.data, labels.size, found, len(found)))
        states = get_args(ChannelState)
        return [
            ChannelReport(channel, states[one.state], one.rate_ratio, one.tuning_change, one.reliance)
            for channel, one in enumerate(found)]

    def reset(self) -> None:
        """Forgets recent inputs, as at the start of a recording, and keeps what was learned."""
        check(native.betz_reset(self._handle))

    def save(self, path: FilePath) -> None:
        """Writes a checkpoint. An existing file is replaced only once the new one is whole."""
        check(native.betz_save(self._handle, text(path)))

    def copy(self) -> Model:
        """An independent model that continues as this one would, but for a part-filled window and labels that still wait."""
        handle = c_uint64()
        check(native.betz_clone(self._handle, handle))
        return Model(handle, self.adapt)

    def close(self) -> None:
        """Frees the model now rather than when it is collected."""
        self._free()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __copy__(self) -> Model:
        return self.copy()

    def __deepcopy__(self, _: object) -> Model:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("A model cannot be pickled. Use save and betz.load.")

    def __repr__(self) -> str:
        return f"<betz.Model {self.decoder}: {self.channels} channels, {self.outputs} outputs, {self.bin_seconds:g} s bins>"

    def _samples(self) -> tuple[int, int]:
        channels, count = c_int32(), c_int64()
        check(native.betz_samples(self._handle, channels, count))
        return channels.value, count.value

    def _label(self, values: ArrayLike, name: str) -> Floats:
        given = bins(values, self.outputs, name)
        if given.size != self.outputs:
            raise InvalidInputError(f"Give the {name} of the last bin only. To learn from many bins, use run(inputs, targets).")
        return given

    def _labelled(self, inputs: ArrayLike, targets: ArrayLike, channels: int) -> tuple[Floats, Floats]:
        given = bins(inputs, channels, "inputs")
        column = self.outputs == 1 and np.ndim(targets) == 1
        labels = bins(np.expand_dims(targets, 1) if column else targets, self.outputs, "targets")
        counts = given.size // channels, labels.size // self.outputs
        if counts[0] != counts[1]:
            raise InvalidInputError(f"There are {counts[0]} bins of inputs and {counts[1]} of targets. Give as many of each.")
        return given, labels
