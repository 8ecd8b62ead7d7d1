"""Brain-machine-interface decoders that learn while they run. Research software, not a medical device."""

from ._falcon import FalconDecoder
from ._library import InvalidInputError, cpu
from ._model import Adaptation, ChannelReport, Model, create, load

__all__ = ["Adaptation", "ChannelReport", "FalconDecoder", "InvalidInputError", "Model", "cpu", "create", "load"]
