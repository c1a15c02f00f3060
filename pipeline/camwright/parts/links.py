"""Plain links with pin holes."""

from __future__ import annotations

from camwright.geometry.regions import Contour
from camwright.geometry.shapes import Disc, hull


def link_window(first: Disc, second: Disc, web: float) -> list[Contour]:
    """A lightening window between two bosses that leaves `web` along each side; none if it would be small."""
    (start, start_radius), (end, end_radius) = first, second
    length = abs(end - start)
    taper = (end_radius - start_radius) / length
    if abs(taper) > 0.6:
        return []
    # Each end of the window touches its boss's circle.
    near = (2 * start_radius - web) / (1 - taper)
    far = (length - end_radius - start_radius + web) / (1 + taper)
    discs = [
        (start + (end - start) * along / length, start_radius + taper * along - web) for along in (near, far)
    ]
    return [hull(discs)] if far - near > web and min(radius for _, radius in discs) > web / 4 else []
