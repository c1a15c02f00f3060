"""Hertz stress in line contact, and the speeds at which a contact is overloaded or lost."""

from __future__ import annotations

import math

import numpy as np

from camwright.arrays import RAD_S_PER_RPM, Floats
from camwright.design.fields import FASTEST_RPM
from camwright.motion.grid import Grid
from camwright.parts.materials import Material

SLIDING_SHARE = 0.6
"""A sliding contact scuffs before a rolling one pits, so it is allowed this share of the pressure."""


def allowable_pressure(first: Material, second: Material, rolling: bool) -> float:
    return min(first.contact_mpa, second.contact_mpa) * (1.0 if rolling else SLIDING_SHARE)


def hertz_factor(relative_curvature: Floats, length: float, first: Material, second: Material) -> Floats:
    """The square of the peak pressure in MPa for each newton: p^2 = F E* k / (pi L)."""
    compliance = sum((1 - material.poisson**2) / material.modulus_mpa for material in (first, second))
    return np.maximum(relative_curvature, 1e-9) / (compliance * math.pi * length)


def speed_reaching(grid: Grid, static: Floats, inertial: Floats, ceiling: Floats | float) -> float:
    """The lowest speed in rpm at which static + speed^2 x inertial reaches the ceiling; 0 if it does at rest."""
    room = ceiling - static
    if room.min() < -1e-9:
        return 0.0
    demand = grid.maximum(inertial / np.maximum(room, 1e-9)).value
    return min(1 / math.sqrt(demand) / RAD_S_PER_RPM, 10 * FASTEST_RPM) if demand > 0 else 10 * FASTEST_RPM
