"""How fast a valve can run: the lift's harmonics, and the elastic model swept over speed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from camwright.arrays import Floats
from camwright.checks.verdict import Check, at_most
from camwright.design.valve import ValveTrain
from camwright.dynamics.elastic import FLOAT_GAP_MM, ElasticValve, Response, respond
from camwright.machines.analysis import Analysis, Plot, Series
from camwright.machines.valve_lobe import Moving, TimedLobe, valve_drive, valve_lift
from camwright.motion.lobes import harmonics, open_span

_ORDERS = 120
_STRONG_HARMONIC_MM = 0.01
_SWEEP, _SLOW_SWEEP = np.linspace(0.3, 1.3, 101), np.linspace(0.04, 0.29, 26)
"""As shares of the rigid jump speed."""
_RUN_OUT_DEG = 40.0


def elastic_valve(design: ValveTrain, moving: Moving) -> ElasticValve:
    spec = design.valves
    return ElasticValve(
        moving.mass_at_valve(spec.rocker_ratio), spec.stiffness, spec.damping, moving.rate, moving.preload
    )


def add_harmonics(
    analysis: Analysis, design: ValveTrain, lobes: Sequence[TimedLobe], trains: Sequence[Moving], surge_hz: float | None
) -> None:
    """A frequency is safe if every harmonic that can reach it, at this speed or below, is weak."""
    orders, series, turns_per_s = np.arange(1, _ORDERS + 1), [], design.speed / 60
    for lobe, moving in zip(lobes, trains, strict=True):
        amplitudes = harmonics(valve_lift(design, lobe.program, np.arange(0, 360, 0.25)), _ORDERS)
        series.append(Series(lobe.side, np.log10(np.maximum(amplitudes, 1e-7)), orders * turns_per_s, marker=True))
        natural = moving.natural_frequency_hz(design.valves.rocker_ratio)
        frequencies = {
            "harmonics": ("The train", elastic_valve(design, moving).frequency_hz),
            "spring-surge": ("The spring", surge_hz),
        }
        for name, (what, hertz) in frequencies.items():
            if hertz:
                order = max(round(hertz / turns_per_s), 1)
                strongest = float(amplitudes[min(order, _ORDERS) - 1 :].max())
                advice = (
                    f"{what} rings at {hertz:.4g} Hz, order {order} of the cam, where the lift still has a strong "
                    "harmonic."
                )
                analysis.checks.append(
                    at_most(name, f"{lobe.side}-valve", strongest, _STRONG_HARMONIC_MM, "mm", advice, breach="warn")
                )
        order = min(max(round(natural / turns_per_s), 1), _ORDERS)
        analysis.results |= {
            f"{lobe.side}_natural_frequency_hz": natural,
            f"{lobe.side}_natural_frequency_order": natural / turns_per_s,
            f"{lobe.side}_harmonic_at_natural_frequency_mm": float(amplitudes[order - 1]),
            f"{lobe.side}_train_frequency_hz": frequencies["harmonics"][1],
        }
    analysis.results["natural_frequency_hz"] = min(
        analysis.results[f"{lobe.side}_natural_frequency_hz"] for lobe in lobes
    )
    marks = {
        "mass on spring": analysis.results["natural_frequency_hz"],
        "train": min(elastic_valve(design, moving).frequency_hz for moving in trains),
        "surge": surge_hz,
    }
    series += [
        Series(label, np.array([-7.0, 1.0]), np.full(2, hertz))
        for label, hertz in marks.items()
        if hertz and hertz < 1.5 * _ORDERS * turns_per_s
    ]
    analysis.plots.append(
        Plot(
            "Harmonics of the lift, and natural frequencies",
            "log10 of mm",
            series,
            (math.log10(_STRONG_HARMONIC_MM),),
            "frequency, Hz",
            section="Speed",
        )
    )


def sweep_speed(design: ValveTrain, lobe: TimedLobe, moving: Moving, jump_rpm: float) -> Response:
    """The design's own speed is among the speeds, unless it is so low that the slowest stands for it."""
    top = min(jump_rpm, 30 * design.speed) if jump_rpm > 0.2 * design.speed else design.speed
    fast = _respond(design, lobe, moving, np.union1d(_SWEEP * top, [max(design.speed, _SWEEP[0] * top)]))
    if all(getattr(fast, figure)[0] <= limit for figure, limit in _limits(design).items()):
        return fast
    # Slow runs take many steps, so they are made only for a lobe that is already in trouble at the slowest so far.
    own = [design.speed] if _SLOW_SWEEP[0] * top < design.speed < _SWEEP[0] * top else []
    slow = _respond(design, lobe, moving, np.union1d(_SLOW_SWEEP * top, own))
    return replace(
        fast, **{name: np.append(getattr(slow, name), getattr(fast, name)) for name in ("speeds_rpm", *_limits(design))}
    )


def _limits(design: ValveTrain) -> dict[str, float]:
    return {"float_mm": FLOAT_GAP_MM, "bounce_mm": design.limits.bounce, "seating_m_s": design.limits.seating_velocity}


def _respond(design: ValveTrain, lobe: TimedLobe, moving: Moving, speeds: Floats) -> Response:
    opens, closes = open_span(lobe.program, design.valves.lash / design.valves.rocker_ratio) or (
        lobe.opens_deg,
        lobe.closes_deg,
    )
    span = opens - 1.0, min(closes + _RUN_OUT_DEG, opens + 359.0)
    valve = elastic_valve(design, moving).resolvable((span[1] - span[0]) / (6 * speeds[0]))

    def drive(angles: Floats) -> tuple[Floats, Floats]:
        lift, slope = valve_drive(design, lobe.program, lobe.program.at(angles))[:2]
        return lift, slope

    return respond(valve, drive, span, speeds)


def add_elastic(
    analysis: Analysis, design: ValveTrain, lobes: Sequence[TimedLobe], trains: Sequence[Moving]
) -> list[Check]:
    """A stiffness that we have only guessed is no ground for refusing a design, so then these checks warn."""
    responses = [
        sweep_speed(design, lobe, moving, analysis.results[f"{lobe.side}_jump_speed_rpm"])
        for lobe, moving in zip(lobes, trains, strict=True)
    ]
    stated = design.valves.given("stiffness")
    rules = (
        ("float", "Float", "float_mm", "mm", "The valve leaves its train."),
        ("bounce", "Bounce", "bounce_mm", "mm", "The valve bounces off its seat."),
        ("seating", "Seating velocity", "seating_m_s", "m/s", "The valve hits its seat too fast."),
    )
    checks, safe = [], math.inf
    for name, title, figure, unit, advice in rules:
        limit = _limits(design)[figure]
        onsets, at_speed = [], []
        for lobe, response in zip(lobes, responses, strict=True):
            values, speeds = getattr(response, figure), response.speeds_rpm
            at_speed.append(float(np.interp(design.speed, speeds, values)))
            checks.append(
                at_most(
                    f"valve-{name}",
                    f"{lobe.side}-valve",
                    at_speed[-1],
                    limit,
                    unit,
                    advice,
                    breach="fail" if stated else "warn",
                )
            )
            if (values > limit).any():
                first = int((values > limit).argmax())
                onsets.append(float(speeds[first - 1]) if first else 0.0)
        analysis.results |= {
            f"{name}_speed_rpm": min(onsets, default=None),
            figure if name != "seating" else "seating_velocity_m_s": max(at_speed),
        }
        safe = min([safe, *onsets])
        series = [
            Series(lobe.side, getattr(response, figure), response.speeds_rpm)
            for lobe, response in zip(lobes, responses, strict=True)
        ]
        analysis.plots.append(
            Plot(f"{title}, elastic model", unit, series, (limit,), "cam speed, rpm", section="Speed")
        )
    for check in checks:
        if check.status != "pass" and 1 <= safe < design.speed:
            check.advice += f" Use a speed of {math.floor(0.97 * safe)} rpm or less (speed)."
            check.fix = {"speed": math.floor(0.97 * safe)}
        elif check.status != "pass":
            check.advice += " Give the lobe ramps, or the train less lash or more stiffness."
    if stated:
        analysis.results["max_safe_speed_rpm"] = min(analysis.results["max_safe_speed_rpm"], safe)
    analysis.assumptions.append(
        "The elastic model is one mass, without gravity or spring surge, that starts each event at rest on its seat."
        + ("" if stated else " Its stiffness is a guess until valves.stiffness is stated.")
    )
    return checks
