"""Faults that measured lift tables often have: a mistyped row, and a base circle that runs out."""

from __future__ import annotations

import numpy as np

from camwright.arrays import Floats, Mask

_MOST_STRAYS = 5
_BASE_SHARE = 0.01
"""Rows under this share of the peak may belong to the base circle."""
_SHORTEST_BASE_DEG, _RAMP_DEG = 90.0, 12.0


def stray_rows(x: Floats, y: Floats, band: float) -> list[int]:
    """Rows that stand far off a curve which is smooth without them."""
    kept, strays = np.arange(len(x)), []
    for _ in range(_MOST_STRAYS if len(x) >= 30 else 0):
        misses = _misses(x[kept], y[kept])
        worst = int(misses.argmax())
        without = np.delete(kept, worst)
        if (
            misses[worst] < 10 * band
            or _misses(x[without], y[without])[max(worst - 3, 0) : worst + 3].max() > misses[worst] / 8
        ):
            break
        strays.append(int(kept[worst]))
        kept = without
    return strays


def _misses(x: Floats, y: Floats) -> Floats:
    """Each row's distance from the cubic through its four neighbours; 0 at the ends and beside a gap."""
    xs, ys = (np.lib.stride_tricks.sliding_window_view(values, 5) for values in (x, y))
    weights = 1 / (xs[:, :, None] - xs[:, None, :] + np.eye(5)).prod(axis=2)
    even = np.abs(weights).sum(axis=1) < 6 * np.abs(weights[:, 2])
    return np.pad(even * np.abs((weights * ys).sum(axis=1) / weights[:, 2]), 2)


def runout(x: Floats, y: Floats, band: float) -> tuple[Floats, Mask] | None:
    """The off-centre circle that best fits a long stretch of low rows, and those rows; None if they are flat."""
    start = int(y.argmax())
    along = (x - x[start]) % 360
    order = np.argsort(along)
    low = (np.abs(y) < _BASE_SHARE * y.max())[order]
    edges = np.flatnonzero(np.diff(low, prepend=False, append=False))
    runs = [(along[order[first]], along[order[last - 1]]) for first, last in zip(edges[::2], edges[1::2], strict=True)]
    first, last = max(runs, key=lambda run: run[1] - run[0], default=(0.0, 0.0))
    core = (along > first + _RAMP_DEG) & (along < last - _RAMP_DEG)
    if last - first < _SHORTEST_BASE_DEG or core.sum() < 12 or np.abs(y[core]).max() <= band:
        return None
    if y.min() < -_BASE_SHARE * y.max():
        # Lift that far under zero is lash or a fault of the table, and says nothing of where the base circle lies.
        return None
    circle = np.column_stack([np.ones(len(x)), np.cos(np.radians(x)), np.sin(np.radians(x))])
    fitted = circle @ np.linalg.lstsq(circle[core], y[core])[0]
    return (fitted if np.abs(fitted).max() < 2 * _BASE_SHARE * y.max() else np.full(len(x), np.median(y[core]))), core
