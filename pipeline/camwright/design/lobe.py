"""The ways to define a cam other than by its motion alone."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camwright.design.fields import (
    REQUIRED,
    Angle,
    KeyProblem,
    Measured,
    Pair,
    Size,
    Speed,
    Table,
    Text,
    Tolerance,
    key,
)
from camwright.design.motion import MOST_SEGMENTS, Segment


class Outline(Table):
    """A cam that already exists, in place of `[[motion]]`."""

    file: Text | None = key(None, "A DXF file, or a CSV, text or xlsx file of points.")
    form: Literal["xy", "polar", "radial-lift"] | None = key(
        None,
        "Points are x and y, angle and radius, or angle and lift drawn as r = base + lift. "
        "With no `file`, `radial-lift` draws `[[motion]]` so.",
    )
    unit: Literal["mm", "cm", "m", "in"] | None = key(None, "Unit of the file. Needed unless the file states it.")
    columns: tuple[int | Text, int | Text] | None = key(
        None, "The two columns to read, by heading or by number from 1."
    )
    sheet: Text | None = key(None, "The worksheet, if several hold numbers.")
    layer: Text | None = key(None, "The DXF layer that holds the outline.")
    loop: int | None = key(
        None, "Where several loops of the DXF run round the axis: which is the wall, from 1 for the outermost.", ge=1
    )
    largest_gap: Annotated[float, Measured("angle", 0, 360)] | None = key(
        None, "Angle that a list of points may skip. Left out, 8 deg or six times their usual spacing."
    )
    centre: Pair = key(
        (0.0, 0.0), "Where the cam axis lies in the file. A bare number is in mm, whatever the file's unit."
    )
    turn: Angle = key(0.0, "Turns the outline counter-clockwise into its place at cam angle 0.")
    wall: Literal["inner", "outer"] = key("inner", "Which wall of a groove the outline is.")
    band: Tolerance | None = key(
        None, "How far the smooth motion may lie from the ridden one. Left out, it follows from the file."
    )


class Nose(Table):
    """A nose-polynomial lobe, in place of `[[motion]]`. It needs a stated base radius."""

    lift: Size = key(REQUIRED, "Height of the nose above the base circle.")
    force: Annotated[float, Measured("force", 1e-3, 1e7)] = key(
        REQUIRED, "Spring force at the nose; with `mass` and `speed` it sets the nose's curvature."
    )
    mass: Annotated[float, Measured("mass", 1e-4, 1e4)] = key(REQUIRED, "Moving mass that the nose is shaped for.")
    speed: Speed | None = key(None, "Speed that the nose is shaped for. Left out, the design's.")
    half_angle: Annotated[float, Measured("angle", 10, 85)] = key(
        REQUIRED, "From the nose to where the flank meets the base circle."
    )
    slope: Annotated[float, Measured("ratio", 0.01, 20)] = key(REQUIRED, "dy/dx of the flank at one inner point.")
    slope_angle: Annotated[float, Measured("angle", 1, 84)] = key(
        REQUIRED, "That point is at x = base radius times the sine of this angle."
    )

    @model_validator(mode="after")
    def _inner_point_is_inside(self) -> Self:
        if self.slope_angle > self.half_angle - 1:
            raise KeyProblem("slope_angle", "must be at least 1 deg under `half_angle`")
        return self


class Lobe(Table):
    """The ways to define one cam's motion."""

    motion: list[Segment] = key([], "The follower's motion.", max_length=MOST_SEGMENTS)
    nose: Nose | None = key(None, "A nose-polynomial lobe.")
    outline: Outline | None = key(
        None, "A cam that already exists. Beside it, `motion` is the motion that was intended."
    )

    @model_validator(mode="after")
    def _nose_stands_alone(self) -> Self:
        if self.nose:
            self.forbid(("motion", "outline"), "a cam that is defined by its nose")
        return self
