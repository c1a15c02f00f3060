"""`camwright inspect`: a measured part against its design."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from camwright.api import FilePath, as_design
from camwright.arrays import Floats
from camwright.checks.verdict import Check, at_most
from camwright.design.common import FORMAT, Design
from camwright.design.fields import LARGEST_MM, not_one_of
from camwright.design.table_file import read_table
from camwright.design.units import parse_quantity, unit_factor
from camwright.errors import DesignError
from camwright.export import tables
from camwright.export.figures import figure
from camwright.export.folder import replacing
from camwright.export.page import render
from camwright.geometry.regions import Contour
from camwright.inspection.compare import Comparison, compare_dial, compare_points
from camwright.machines.analysis import Plot, Series, Track
from camwright.machines.registry import run_machine
from camwright.motion.grid import Extreme
from camwright.motion.lift_file import ANGLE_WORDS, LIFT_WORDS

HEADLINE = ("max_deviation_mm", "min_deviation_mm", "rms_deviation_mm", "max_lift_error_mm", "points_out_of_tolerance")
_FEWEST_POINTS = 8
_LARGEST_GAP_DEG = 20.0


def inspect(
    design: Design | FilePath,
    measured: FilePath,
    *,
    part: str | None = None,
    tolerance: float | str = 0.01,
    probe_radius: float | str = 0.0,
    form: str | None = None,
    unit: str | None = None,
    columns: tuple[int | str, int | str] | None = None,
    sheet: str | None = None,
    align: str = "best",
    out: FilePath | None = None,
) -> dict[str, Any]:
    """Compares measured points with a part's wall, and returns the report. With `out`, writes it there too.

    `form` is "xy" for a probe's centres or "lift" for angle and dial reading. `align` is "best" for a shift
    and a turn, "turn" where the measurements' origin is the shaft's axis, or "none".
    """
    design, path = as_design(design), Path(measured)
    limit, probe = _length(tolerance, "--tolerance"), _length(probe_radius, "--probe-radius")
    for option, word, allowed in (
        ("--align", align, ("best", "turn", "none")),
        ("--form", form or "xy", ("xy", "lift")),
    ):
        if word not in allowed:
            raise DesignError(option, not_one_of(word, allowed, "choice"))
    name, contour, track = _wall(design, part)
    table = read_table(path, sheet, "--sheet")
    first, second = table.pair(("x", *ANGLE_WORDS), ("y", *LIFT_WORDS), columns or (None, None), ["--columns"] * 2)
    if len(np.unique(first.values + 1j * second.values)) < _FEWEST_POINTS:
        raise DesignError("", f"needs at least {_FEWEST_POINTS} different points", str(path))
    if form is None:
        steps = np.diff(first.values)
        sweeps_a_turn = max((steps > 0).mean(), (steps < 0).mean()) > 0.9 and np.ptp(first.values) > 2 * np.ptp(
            second.values
        )
        form = (
            "xy"
            if second.is_named(("y",))
            else "lift"
            if second.is_named(LIFT_WORDS) or first.is_named(ANGLE_WORDS) or sweeps_a_turn
            else "xy"
        )
    if form == "xy":
        points = (first.values + 1j * second.values) * _scale(unit or second.unit, "length")
        _check_size(
            float(np.abs(points - points.mean()).max()),
            float(np.abs(contour.polyline - contour.polyline.mean()).max()) + probe,
            path,
        )
        comparison = compare_points(points, contour, track, probe, align)
    elif track is None or track.dial is None or probe:
        raise DesignError(
            "--probe-radius" if probe else "--form",
            "dial readings are those of the design's own follower on a cam; "
            f"{'they take no probe radius' if probe else f'measure {name} in x and y'}",
        )
    else:
        swings = getattr(getattr(design, "follower", None), "motion", "") == "oscillating"
        lifts = second.values * _scale(unit or second.unit, "angle" if swings else "length")
        _check_size(float(np.ptp(lifts)), track.dial[0].stroke, path)
        comparison = compare_dial(
            np.degrees(first.values) if first.unit == "rad" else first.values, lifts, contour, track, align
        )
    report = _report(design, name, form, comparison, limit)
    if out is not None:
        _write(Path(out), report, comparison, contour, limit)
    return report


def _length(value: float | str, option: str) -> float:
    try:
        length = parse_quantity(value, "length")
    except ValueError as error:
        raise DesignError(option, str(error)) from None
    if not 0 <= length <= LARGEST_MM / 100:
        raise DesignError(option, f"must be from 0 to {LARGEST_MM / 100:g} mm")
    return length


def _scale(unit: str | None, dimension: str) -> float:
    try:
        return unit_factor(unit, dimension) if unit else 1.0
    except ValueError as error:
        raise DesignError("--unit", str(error)) from None


def _check_size(measured: float, designed: float, path: Path) -> None:
    if not 0.2 < measured / designed < 3:
        raise DesignError(
            "--unit",
            f"the measurements in {path.name} are {measured / designed:.3g} times the size of the design; "
            "check their unit, --form and --part",
        )


def _wall(design: Design, part: str | None) -> tuple[str, Contour, Track | None]:
    analysis = run_machine(design, slow_checks=False)
    cuts = {cut.name: cut for each in analysis.parts.values() for cut in each.cuts}
    if not cuts or any(check.failed and check.id in ("undercut", "continuity") for check in analysis.checks):
        raise DesignError(
            "", "the design has no wall that could be cut; `camwright check` says why", str(design._path or "")
        )
    name = next(iter(cuts)) if part is None else part.lower()
    if name not in cuts:
        raise DesignError("--part", not_one_of(part, cuts, "outline"))
    track = next((track for track in analysis.tracks if track.cut == name), None)
    return name, cuts[name].region.contours[track.contour if track else 0], track


def _peak(angles: Floats, values: Floats) -> Extreme:
    return Extreme(float(np.abs(values).max()), float(angles[np.abs(values).argmax()]))


def _report(design: Design, name: str, form: str, found: Comparison, limit: float) -> dict[str, Any]:
    deviation, worst = found.deviation_mm, int(np.abs(found.deviation_mm).argmax())
    place, usual = found.points[worst], float(np.median(deviation))
    advice = (
        f"There is too {'much' if deviation[worst] > 0 else 'little'} material near ({place.real:.2f}, "
        f"{place.imag:.2f}) mm."
    )
    if abs(usual) > limit:
        advice += f" The whole wall is off by about {usual:+.3f} mm; check the probe radius and the wire's offset."
    angles = np.sort(found.angles_deg)
    gaps = np.diff(angles, append=angles[0] + 360)
    checks: list[Check] = [
        at_most("deviation", name, _peak(found.angles_deg, deviation), limit, "mm", advice),
        at_most(
            "coverage",
            name,
            _peak(angles, gaps),
            _LARGEST_GAP_DEG,
            "deg",
            "Part of the wall was not measured, so a fault there would be missed.",
            breach="warn",
        ),
    ]
    results = {
        "points": len(deviation),
        "points_out_of_tolerance": int((np.abs(deviation) > limit).sum()),
        "max_deviation_mm": deviation.max(),
        "min_deviation_mm": deviation.min(),
        "rms_deviation_mm": np.sqrt(np.mean(deviation**2)),
        "worst_point_mm": [place.real, place.imag],
        **found.alignment,
    }
    if found.lift_error:
        results |= dict(zip(("max_lift_error_mm", "max_lift_error_at_deg"), _peak(*found.lift_error), strict=True))
    report = {
        "format": FORMAT,
        "kind": "inspection",
        "name": design.name,
        "part": name,
        "form": form,
        "passed": not checks[0].failed,
    }
    return tables.plain(report | {"checks": [tables.check_entry(check) for check in checks], "results": results})


def _write(out: Path, report: dict[str, Any], found: Comparison, contour: Contour, limit: float) -> None:
    gain = 10 ** np.floor(np.log10(0.2 * contour.reach / max(float(np.abs(found.deviation_mm).max()), limit, 1e-4)))
    drawn, wall, bad = (
        found.points + gain * found.deviation_mm * found.normals,
        np.append(contour.polyline, contour.polyline[0]),
        np.abs(found.deviation_mm) > limit,
    )
    marks = [
        Series(label, drawn[mask].imag, drawn[mask].real, marker=True)
        for label, mask in (("within tolerance", ~bad), ("outside", bad))
        if mask.any()
    ]
    plots = [
        Plot(
            "Deviation; positive is too much material",
            "\u00b5m",
            [Series("deviation", 1000 * found.deviation_mm, found.angles_deg, marker=True)],
            (-1000 * limit, 1000 * limit),
            "angle, deg",
        ),
        Plot(
            f"On the part, deviations drawn {gain:g} times their size",
            "y, mm",
            [Series("design", wall.imag, wall.real), *marks],
            x_label="x, mm",
            same_scale=True,
        ),
    ]
    if found.lift_error:
        plots.insert(
            1,
            Plot(
                "Lift error that the follower will see",
                "\u00b5m",
                [Series("error", 1000 * found.lift_error[1], found.lift_error[0])],
                x_label="shaft angle, deg",
            ),
        )
    rows = np.round(
        np.column_stack([found.angles_deg, found.points.real, found.points.imag, found.deviation_mm]), 6
    ).tolist()
    with replacing(out, "inspection") as stage:
        stage.write("inspection.json", tables.json_text(report))
        stage.write("deviation.csv", tables.csv_text(["angle_deg", "wall_x_mm", "wall_y_mm", "deviation_mm"], rows))
        stage.write(
            "inspection.html",
            render(
                "inspection.html",
                report=report,
                headline=[name for name in HEADLINE if name in report["results"]],
                plots=plots,
                figures=[figure(plot) for plot in plots],
            ),
        )
