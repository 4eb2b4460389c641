"""What describes a model of any kind."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from segcrf._music.chords.vocabulary import Quality, Vocabulary
from segcrf._support.errors import ArgumentError

MAX_LENGTH = 256  # of a segment, in events
MAX_QUALITIES = 64


@dataclasses.dataclass(frozen=True)
class ModelSpec:
    """A name, the labels, the longest segment, and how the model was made."""

    name: str
    vocabulary: Vocabulary
    max_length: int
    card: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    def __post_init__(self) -> None:
        if type(self.max_length) is not int or not 1 <= self.max_length <= MAX_LENGTH:
            raise ArgumentError(
                f"max_length is {self.max_length!r}; it must be an integer from 1 to {MAX_LENGTH}"
            )
        if not 1 <= len(self.vocabulary.qualities) <= MAX_QUALITIES:
            raise ArgumentError(f"a vocabulary has from 1 to {MAX_QUALITIES} qualities")

    @classmethod
    def from_description(cls, description: Mapping[str, Any]) -> "ModelSpec":
        listed = description["vocabulary"]
        qualities = tuple(Quality(**quality) for quality in listed["qualities"])
        vocabulary = Vocabulary(qualities, bool(listed["has_no_chord"]))
        name, card = str(description["name"]), dict(description["card"])
        return cls(name, vocabulary, description["max_length"], card)
