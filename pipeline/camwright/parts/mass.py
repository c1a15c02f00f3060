"""Mass properties of stacked, extruded regions, from their area integrals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camwright.arrays import Floats
from camwright.geometry.regions import Region


@dataclass(frozen=True)
class Layer:
    """A region extruded along Z. The layers of one part touch but do not overlap."""

    region: Region
    bottom: float
    top: float


@dataclass(frozen=True)
class MassProperties:
    mass_kg: float
    volume_mm3: float
    centroid_mm: Floats
    inertia_kg_m2: Floats
    """The tensor about the centroid; its products carry their minus sign."""

    @property
    def centroid(self) -> complex:
        return complex(self.centroid_mm[0], self.centroid_mm[1])

    @property
    def polar_kg_m2(self) -> float:
        return float(self.inertia_kg_m2[2, 2])

    @property
    def about_pivot_kg_m2(self) -> float:
        """About the Z axis of the part's own frame."""
        return self.polar_kg_m2 + self.mass_kg * abs(self.centroid) ** 2 * 1e-6

    @property
    def unbalance_kg_mm(self) -> float:
        return self.mass_kg * abs(self.centroid)


def mass_of(layers: Sequence[Layer], density_kg_m3: float) -> MassProperties:
    volume, first, second = 0.0, np.zeros(3), np.zeros((3, 3))
    for layer in layers:
        area, moment, polar, deviator = layer.region.moments
        z0, z1, z2 = ((layer.top**power - layer.bottom**power) / power for power in (1, 2, 3))
        xy, xz, yz = deviator.imag / 2 * z0, moment.real * z1, moment.imag * z1
        volume += area * z0
        first += (moment.real * z0, moment.imag * z0, area * z1)
        second += (
            ((polar + deviator.real) / 2 * z0, xy, xz),
            (xy, (polar - deviator.real) / 2 * z0, yz),
            (xz, yz, area * z2),
        )
    centroid = first / volume
    second -= volume * np.outer(centroid, centroid)
    inertia = (np.trace(second) * np.eye(3) - second) * density_kg_m3 * 1e-15
    return MassProperties(volume * density_kg_m3 * 1e-9, volume, centroid, inertia)
