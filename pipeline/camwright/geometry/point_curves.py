"""A closed outline through a list of points."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from camwright.arrays import Points
from camwright.geometry.chain import Chain
from camwright.geometry.edges import Line

_CORNER_RAD = 0.35
_FINE_POINTS = 6000


def polygon_chain(points: Points) -> Chain:
    """Counter-clockwise, whichever way the points run."""
    if (points.conj() * np.roll(points, -1)).imag.sum() < 0:
        points = points[::-1]
    return Chain([Line(*ends) for ends in pairwise([*points.tolist(), complex(points[0])])])


def smooth_outline(points: Points) -> Points:
    """Fills in between points with a cubic spline, since chords would ride like facets. Sharp corners stay sharp."""
    from scipy.interpolate import CubicSpline

    points = points[np.abs(points - np.roll(points, 1)) > 1e-6 * np.abs(points).max()]
    chords = np.roll(points, -1) - points
    turns = np.abs(np.angle(chords / np.roll(chords, 1)))
    corners = np.flatnonzero((turns > _CORNER_RAD) & (turns > 3 * np.maximum(np.roll(turns, 1), np.roll(turns, -1))))
    first = int(corners[0]) if corners.size else 0
    loop = np.append(np.roll(points, -first), points[first])
    along = np.concatenate([[0], np.cumsum(np.abs(np.diff(loop)))])
    filled = []
    for start, end in pairwise([*(corners - first if corners.size else [0]), len(points)]):
        run = slice(start, end + 1)
        spline = CubicSpline(along[run], loop[run], bc_type="not-a-knot" if corners.size else "periodic")
        counts = np.ceil(np.diff(along[run]) * _FINE_POINTS / along[-1]).astype(int)
        filled.append(spline(np.interp(np.arange(counts.sum()), np.concatenate([[0], np.cumsum(counts)]), along[run])))
    return np.concatenate(filled)
