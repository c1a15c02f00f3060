"""Advice that has been tried: each failure's levers are moved, and the design analysed again, until it passes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from camwright.checks.verdict import Check, Lever
from camwright.design.common import Design
from camwright.design.keys import get_key, with_changes
from camwright.errors import DesignError
from camwright.machines.analysis import Analysis

_LADDER = (1.02, 1.05, 1.1, 1.17, 1.25, 1.35, 1.5, 1.7, 2.0, 2.5, 3.5, 5.0, 8.0, 15.0, 40.0)
_MOST_OPTIONS = 2
Name = tuple[str, str]


def first_passing(
    passes: Callable[[float], bool], start: float, direction: int, ladder: Sequence[float] = _LADDER
) -> float | None:
    """The value of three figures nearest to `start`, in one direction, that passes."""
    failing = start = start or 1.0
    for factor in ladder:
        passing = _three_figures(start * factor**direction, direction)
        if passes(passing):
            break
        failing = passing
    else:
        return None
    while True:
        middle = _three_figures((failing + passing) / 2, 0)
        if not min(failing, passing) < middle < max(failing, passing):
            return passing
        if passes(middle):
            passing = middle
        else:
            failing = middle


def _three_figures(value: float, direction: int) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    count = round(value / step) if not direction else direction * math.ceil(direction * value / step)
    return round(count * step, 12)


def advise(analysis: Analysis, analyze: Callable[[Design], Analysis]) -> None:
    """Adds to each failed check the smallest change that mends it, and prefers one that mends everything."""
    failed = [check for check in analysis.checks if check.failed]
    trials: dict[tuple[str, float], set[Name] | None] = {}

    # A width or a speed must mend the cam as it is, not by letting an automatic base radius grow out of sight.
    is_auto = get_key(analysis.design, "cam.base_radius") == "auto" and "base_radius_mm" in analysis.results
    held = {key: {"cam.base_radius": analysis.results["base_radius_mm"]} for key in ("cam.width", "speed") if is_auto}

    def failures(lever: Lever, value: float) -> set[Name] | None:
        if (lever.key, value) not in trials:
            try:
                checks = analyze(with_changes(analysis.design, held.get(lever.key, {}) | {lever.key: value})).checks
                trials[lever.key, value] = {_name(check) for check in checks if check.failed}
            except DesignError:
                trials[lever.key, value] = None
        return trials[lever.key, value]

    def option(check: Check, lever: Lever) -> tuple[int, Lever, float] | None:
        unrelated = {_name(other) for other in failed if lever not in other.levers}
        goals: tuple[Callable[[set[Name]], bool], ...] = (
            lambda left: left <= unrelated,
            lambda left: _name(check) not in left,
        )
        for goal in goals:

            def passes(value: float, goal: Callable[[set[Name]], bool] = goal) -> bool:
                return (left := failures(lever, value)) is not None and goal(left)

            if (value := first_passing(passes, lever.value, lever.direction)) is not None:
                return len(failures(lever, value) or ()), lever, value
        return None

    for check in failed:
        options: list[tuple[int, Lever, float]] = []
        for lever in check.levers:
            options += filter(None, [option(check, lever)])
            if len(options) >= _MOST_OPTIONS and min(left for left, *_ in options) < len(failed):
                break
        options = sorted(options, key=lambda found: found[0])[:_MOST_OPTIONS]
        if options:
            ways = [
                f"{'an' if lever.label[0] in 'aeiou' else 'a'} {lever.label} of {value:g} {lever.unit} or "
                f"{'more' if lever.direction > 0 else 'less'} ({lever.key})"
                for _, lever, value in options
            ]
            check.advice = f"{check.advice} Use {', or '.join(ways)}.".strip()
            check.fix = {options[0][1].key: options[0][2]}


def _name(check: Check) -> Name:
    return check.id, check.part
