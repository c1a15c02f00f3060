"""What the readers of an existing cam share."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from camwright.arrays import Floats, Points
from camwright.design.fields import LARGEST_MM
from camwright.design.lobe import Outline
from camwright.design.units import UNITS, unit_factor
from camwright.errors import DesignError
from camwright.geometry.chain import Chain

_SURELY_MM = 8.0


DRAWING_BAND_MM = 0.001


@dataclass(frozen=True)
class ExistingOutline:
    chain: Chain
    band: float
    """How closely the file can be taken to describe the cam."""
    drawn_lift: tuple[Floats, Floats] | None = None
    """Cam angles and lift, if it was drawn as r = base + lift."""
    other_loops: int = 0


def winds_once(points: Points) -> bool:
    return bool(np.abs(points).min() > 1e-3 and abs(np.angle(np.roll(points, -1) / points).sum() - math.tau) < 1)


def outline_scale(spec: Outline, declared: str | None, reach: float, key: str) -> float:
    unit = spec.unit or (None if declared == "rad" else declared)
    if unit is None and reach < _SURELY_MM:
        raise DesignError(
            f"{key}.unit",
            f'is needed: the file names no unit, and an outline that reaches {reach:.4g} could be in "mm", "cm", "m" '
            'or "in"',
        )
    if unit not in (None, *UNITS["length"]):
        raise DesignError(f"{key}.unit", f"is needed: the heading's {unit!r} is no unit that is known")
    scale = unit_factor(unit or "mm", "length")
    if not 1 <= reach * scale <= LARGEST_MM / 4:
        raise DesignError(
            f"{key}.unit",
            f'an outline that reaches {reach:.4g} {unit or "mm"} is no cam; set it to "mm", "cm", "m" or "in"',
        )
    return scale
