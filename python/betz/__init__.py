"""Brain-machine-interface decoders that learn while they run. Research software, not a medical device."""

from ._falcon import FalconDecoder
from ._library import InvalidInputError, cpu
from ._model import Adaptation, Model, create, load

__all__ = ["Adaptation", "FalconDecoder", "InvalidInputError", "Model", "cpu", "create", "load"]
