"""Building blocks of the schema: tables that name the nearest key, and fields that carry units."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic_core import core_schema

from camwright.design.units import base_unit, parse_quantity

LARGEST_MM = 10_000.0
FASTEST_RPM = 100_000.0
REQUIRED: Any = ...


class KeyProblem(ValueError):
    """A problem with one key of the table that is being validated."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def key(default: Any, description: str, **limits: Any) -> Any:
    """A design key. The description becomes its entry in the manual and in the JSON Schema."""
    if isinstance(default, type):
        return Field(default_factory=default, description=description)
    return Field(default, description=description, **limits)


def not_one_of(word: object, allowed: Iterable[str], noun: str) -> str:
    """A message for a word that is not allowed, naming the nearest one that is."""
    allowed = list(allowed)
    shown = str(word)[:60]
    nearest = difflib.get_close_matches(shown, allowed, n=1, cutoff=0.5)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else "."
    return f"unknown {noun} {shown!r}{hint} Allowed: {', '.join(allowed)}"


def plain_word(value: object) -> str:
    return re.sub(r"[\s_]+", "-", str(value).strip().lower())


@dataclass(frozen=True)
class Measured:
    """Marks a field as a quantity within bounds, or one of a few words.

    The dimension "position" is a length or an angle, as the design's follower slides or swings.
    """

    dimension: str
    low: float
    high: float
    words: tuple[str, ...] = ()
    per_cam_angle: int = 0

    def _validate(self, value: object, info: core_schema.ValidationInfo) -> float | str:
        if isinstance(value, str) and plain_word(value) in self.words:
            return plain_word(value)
        dimension = self.dimension
        if dimension == "position":
            dimension = (info.context or {}).get("position", "length")
        words = "".join(f', or "{word}"' for word in self.words)
        try:
            number = parse_quantity(value, dimension, self.per_cam_angle)
        except ValueError as error:
            raise ValueError(f"{error}{words}") from None
        if not self.low <= number <= self.high:
            span = f"{self.low:g} to {self.high:g} {base_unit(dimension)}".strip()
            raise ValueError(f"{number:g} is out of range; allowed is {span}{words}")
        return number

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        unit = "mm or deg" if self.dimension == "position" else base_unit(self.dimension)
        unit += ("", " per deg", " per deg2", " per deg3")[self.per_cam_angle]
        number = {"type": "number", "minimum": self.low, "maximum": self.high}
        return {"anyOf": [number, {"type": "string"}], "x-unit": unit, "x-words": list(self.words)}


def _clean_text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("must be text in quotes")
    if len(value) > 500:
        raise ValueError("is longer than the limit of 500 characters")
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", value).strip()


Text = Annotated[str, BeforeValidator(_clean_text)]
Size = Annotated[float, Measured("length", 0.01, LARGEST_MM)]
AutoSize = Annotated[float | Literal["auto"], Measured("length", 0.01, LARGEST_MM, ("auto",))]
Gap = Annotated[float, Measured("length", 0, LARGEST_MM)]
Coordinate = Annotated[float, Measured("length", -LARGEST_MM, LARGEST_MM)]
Tolerance = Annotated[float, Measured("length", 1e-5, 1)]
Angle = Annotated[float, Measured("angle", -720, 720)]
Speed = Annotated[float, Measured("speed", 0.001, FASTEST_RPM)]
Mass = Annotated[float, Measured("mass", 0, 1e5)]
Inertia = Annotated[float, Measured("inertia", 0, 1e6)]
Density = Annotated[float, Measured("density", 100, 25_000)]
Force = Annotated[float, Measured("force", -1e8, 1e8)]
Torque = Annotated[float, Measured("torque", -1e8, 1e8)]
Stress = Annotated[float, Measured("stress", 1, 1e4)]
Stiffness = Annotated[float, Measured("stiffness", 1e-3, 1e9)]
Fraction = Annotated[float, Measured("ratio", 0, 1)]
Pair = tuple[Coordinate, Coordinate]


def _choices(annotation: Any) -> tuple[str, ...]:
    """The words that a field allows, if it allows nothing else."""
    if get_origin(annotation) is Literal:
        return tuple(word for word in get_args(annotation) if isinstance(word, str))
    inner = [part for part in get_args(annotation) if part is not type(None)]
    return _choices(inner[0]) if len(inner) == 1 and get_origin(annotation) is not list else ()


class Table(BaseModel):
    """A table of the design file. Keys and words are read without regard to letter case."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError("must be a table of keys")
        fields, tidy = cls.model_fields, dict(given)
        for name, value in given.items():
            if name not in fields:
                raise KeyProblem(name[:60], not_one_of(name, fields, "key"))
            if isinstance(value, bool) and fields[name].annotation in (int, int | None):
                raise KeyProblem(name, "must be a whole number")
            if choices := _choices(fields[name].annotation):
                tidy[name] = plain_word(value)
                if tidy[name] not in choices:
                    raise KeyProblem(name, not_one_of(value, choices, name.replace("_", " ")))
        return tidy

    def given(self, name: str) -> bool:
        return name in self.model_fields_set

    def need(self, names: Iterable[str], reason: str) -> None:
        for name in names:
            if getattr(self, name) is None:
                raise KeyProblem(name, f"is missing; {reason} needs it")

    def forbid(self, names: Iterable[str], reason: str) -> None:
        for name in names:
            if self.given(name):
                raise KeyProblem(name, f"does not apply to {reason}; remove it")

    def unused(self) -> set[str]:
        """Keys that mean nothing beside this table's other choices, so that no default is listed for them."""
        return set()
