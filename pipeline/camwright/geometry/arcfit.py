"""Tangent arcs that follow an exact curve within a tolerance.

Nodes lie on the curve and a biarc joins each pair. Tilting the tangent at each inner node by a
twelfth of (rate of change of curvature) x (arc length)^2 makes the error ripple evenly about the curve,
as the best quadratic spline does about a cubic. That needs about 30% fewer arcs than true tangents do.
"""

from __future__ import annotations

import math

import numpy as np

from camwright.arrays import Floats, Points, cross, direction, dot
from camwright.errors import DesignError
from camwright.geometry.edges import Curve, Drawn, bulged
from camwright.geometry.regions import Contour

# The follower's lift error is the wall's over the cosine of the pressure angle, so some tolerance is held back.
_SHARE_OF_TOLERANCE = 0.8
_PROBES = np.linspace(0, 1, 25)
_MOST_BIARCS = 20_000
_MOST_TURN_RAD = 1.5


def fit_contour(contour: Contour, tolerance: float) -> list[Drawn]:
    """The contour as lines and arcs. Those that it already has are kept."""
    drawn: list[Drawn] = []
    for edge in contour.edges:
        drawn += _fit_curve(edge, _SHARE_OF_TOLERANCE * tolerance) if isinstance(edge, Curve) else [edge]
    return drawn


def _fit_curve(curve: Curve, allowed: float) -> list[Drawn]:
    nodes = _first_nodes(curve, allowed)
    for attempt in range(200):
        ends, sweeps, errors = _biarcs(curve, nodes)
        if errors.max() <= allowed:
            return [
                bulged(complex(ends[i]), complex(ends[i + 1]), float(sweep)) for i, sweep in enumerate(sweeps)
            ]
        if attempt < 30:
            # Error grows as the cube of length, so move the nodes part of the way to equal cube roots.
            load = np.maximum(errors / allowed, 0.05) ** (1 / 3)
            count = max(len(errors) + (attempt % 5 == 4), math.ceil(load.sum() * 0.97))
            total = np.concatenate([[0], np.cumsum(load**0.6)])
            nodes = np.interp(np.linspace(0, total[-1], min(count, 2 * len(errors)) + 1), total, nodes)
        else:
            nodes = np.union1d(nodes, ((nodes[1:] + nodes[:-1]) / 2)[errors > allowed])
        if len(nodes) > _MOST_BIARCS:
            break
    raise DesignError(
        "export.tolerance", f"a wall cannot be held to it with {2 * _MOST_BIARCS} arcs; allow more"
    )


def _first_nodes(curve: Curve, allowed: float) -> Floats:
    """Spaces nodes by the cube root of the rate of change of curvature."""
    t = curve.parameters(4)
    points, derivatives = curve.evaluate(t)
    chords = np.diff(points)
    lean_in, lean_out = np.angle(derivatives[:-1] * chords.conj()), np.angle(derivatives[1:] * chords.conj())
    # The mean lean of a chord's two ends is k' L^2 / 12, and an even ripple over a biarc is k' L^3 / 1000.
    share = np.cbrt(np.abs((lean_in + lean_out) / 2 * chords) * 0.012 / allowed)
    share = np.maximum(share, np.abs(lean_out - lean_in) / _MOST_TURN_RAD) + 1e-9
    share = np.maximum(share, 0.5 * share.mean() * np.diff(t) / np.diff(t).mean() * (share.sum() < 50))
    total = np.concatenate([[0], np.cumsum(share)])
    return np.interp(np.linspace(0, total[-1], min(math.ceil(total[-1]), _MOST_BIARCS) + 1), total, t)


def _biarcs(curve: Curve, nodes: Floats) -> tuple[Points, Floats, Floats]:
    """The ends and sweeps of every arc, and the worst error of each biarc."""
    count = len(nodes) - 1
    # A curve with many breaks can ripple between two nodes, so it is probed more closely.
    probes = (
        _PROBES if len(curve.breaks) < 3 * count else np.linspace(0, 1, 16 * len(curve.breaks) // count + 25)
    )
    t = np.minimum(nodes[:-1, None] + probes * np.diff(nodes)[:, None], nodes[-1])
    points, derivatives = (values.reshape(count, -1) for values in curve.evaluate(t.ravel()))
    start, chord = points[:, 0], points[:, -1] - points[:, 0]
    lean_in, lean_out = (
        np.angle(derivatives[:, 0] * chord.conj()),
        np.angle(derivatives[:, -1] * chord.conj()),
    )
    mean_lean = (lean_in + lean_out) / 2
    tilt = np.concatenate([[0], -(mean_lean[1:] + mean_lean[:-1]) / 8, [0]])
    lean_in, lean_out = lean_in + tilt[:-1], lean_out + tilt[1:]
    # The joint that gives both arcs the same chord.
    quarter = (lean_in - lean_out) / 4
    joint = start + chord / 2 * direction(quarter) / np.cos(quarter)
    first_sweep, second_sweep = 2 * (quarter - lean_in), 2 * (lean_out + quarter)
    heading = chord / np.abs(chord) * direction(-(lean_in + lean_out) / 2)
    local = (points - joint[:, None]) * heading.conj()[:, None]
    half_chord = np.abs(joint - start) / 2
    bend = np.where(
        local.real < 0,
        (np.sin(first_sweep / 2) / half_chord)[:, None],
        (np.sin(second_sweep / 2) / half_chord)[:, None],
    )
    # Distance from the circle of that curvature which touches the x axis at the joint; exact as it flattens.
    distance = (bend * dot(local, local) - 2 * cross(1, local)) / (1 + np.abs(1j - bend * local))
    errors = np.abs(distance).max(axis=1) * 1.03
    errors[np.maximum(np.abs(lean_in), np.abs(lean_out)) > _MOST_TURN_RAD] = 1e3
    ends = np.append(np.column_stack([start, joint]).ravel(), points[-1, -1])
    return ends, np.column_stack([first_sweep, second_sweep]).ravel(), errors
