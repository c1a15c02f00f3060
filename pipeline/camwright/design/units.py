"""Quantities: a bare number is in its dimension's own unit, and a string carries a unit."""

from __future__ import annotations

import math
import re

INCH = 25.4
_POUND = 0.45359237
_POUND_FORCE = _POUND * 9.80665
_RADIAN = 180 / math.pi
_LONGEST_TEXT = 100

# The first unit of each dimension is the one that bare numbers are in.
UNITS: dict[str, dict[str, float]] = {
    "length": {"mm": 1, "cm": 10, "m": 1000, "um": 1e-3, "in": INCH, "thou": INCH / 1000, "ft": 12 * INCH},
    "angle": {"deg": 1, "rad": _RADIAN, "rev": 360},
    "speed": {"rpm": 1, "rad/s": 30 / math.pi, "deg/s": 1 / 6, "rev/s": 60, "Hz": 60},
    "mass": {"kg": 1, "g": 1e-3, "lb": _POUND, "oz": _POUND / 16},
    "inertia": {"kg m2": 1, "kg cm2": 1e-4, "kg mm2": 1e-6, "g cm2": 1e-7, "g mm2": 1e-9, "lb in2": _POUND * 0.0254**2},
    "density": {"kg/m3": 1, "g/cm3": 1000, "kg/dm3": 1000, "lb/in3": _POUND / 0.0254**3},
    "force": {"N": 1, "kN": 1000, "cN": 0.01, "kgf": 9.80665, "lbf": _POUND_FORCE},
    "stiffness": {"N/mm": 1, "N/m": 1e-3, "kN/m": 1, "kN/mm": 1000, "N/um": 1000, "lbf/in": _POUND_FORCE / INCH},
    "stress": {
        "MPa": 1,
        "N/mm2": 1,
        "GPa": 1000,
        "kPa": 1e-3,
        "Pa": 1e-6,
        "psi": _POUND_FORCE / INCH**2,
        "ksi": 1000 * _POUND_FORCE / INCH**2,
    },
    "torque": {"N m": 1, "N mm": 1e-3, "kN m": 1000, "lbf in": _POUND_FORCE * 0.0254, "lbf ft": _POUND_FORCE * 0.3048},
    "time": {"s": 1, "ms": 1e-3},
    "velocity": {"m/s": 1, "mm/s": 1e-3, "in/s": 0.0254},
    "cutting rate": {"mm2/min": 1, "in2/h": INCH**2 / 60},
    "ratio": {"": 1, "%": 0.01},
}
_SPELLINGS = {
    "inch": "in", "inches": "in", '"': "in", "\u00b0": "deg", "degree": "deg", "degrees": "deg",
    "radian": "rad", "radians": "rad", "1/min": "rpm", "r/min": "rpm", "rev/min": "rpm", "micron": "um",
}  # fmt: skip
_PLAIN = str.maketrans("\u00b2\u00b3\u00b5\u03bc\u2212", "23uu-", " ^*\u00b7")
_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ -]+)?(\d+)/(\d+)\s*(.*)", re.ASCII)
_DECIMAL = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def base_unit(dimension: str) -> str:
    return next(iter(UNITS[dimension]))


def unit_factor(unit: str, dimension: str) -> float:
    """How many of the dimension's own unit make one `unit`."""
    plain = unit.lower().translate(_PLAIN)
    plain = _SPELLINGS.get(plain, plain)
    for name, factor in UNITS[dimension].items():
        if name.lower().translate(_PLAIN) == plain:
            return factor
    allowed = ", ".join(name or "a bare number" for name in UNITS[dimension])
    raise ValueError(f"{unit!r} is not a unit of {dimension}; use {allowed}")


def parse_quantity(value: object, dimension: str, per_cam_angle: int = 0) -> float:
    """A number in the dimension's own unit, per degree of cam to the power `per_cam_angle`."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        example = f"12 {base_unit(dimension)}".strip()
        raise ValueError(f'must be a number, or text such as "{example}"')
    try:
        number = _parse_text(value, dimension, per_cam_angle) if isinstance(value, str) else float(value)
    except (OverflowError, ZeroDivisionError):
        number = math.inf
    if not math.isfinite(number):
        raise ValueError("must be a finite number")
    return number


def _parse_text(text: str, dimension: str, per_cam_angle: int) -> float:
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"is longer than the {_LONGEST_TEXT} characters that a quantity may have")
    number, unit = _split(text.strip().replace("\u2212", "-"))
    if not unit:
        return number
    if not per_cam_angle:
        return number * unit_factor(unit, dimension)
    above, _, below = unit.translate(_PLAIN).partition("/")
    power = str(per_cam_angle) if per_cam_angle > 1 else ""
    if below.lower() not in (f"deg{power}", f"rad{power}"):
        raise ValueError(f"needs a unit per cam angle, such as {base_unit(dimension)}/deg{power}")
    return number * unit_factor(above, dimension) / unit_factor(below[:3], "angle") ** per_cam_angle


def _split(text: str) -> tuple[float, str]:
    if fraction := _FRACTION.fullmatch(text):
        sign, whole, above, below, unit = fraction.groups()
        size = int(whole or 0) + int(above) / int(below)
        return (-size if sign == "-" else size), unit
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        raise ValueError(f"{text!r} is not a number")
    digits, unit = decimal.groups()
    if _MAYBE_THOUSANDS.fullmatch(digits):
        raise ValueError(f"{digits} is ambiguous; write {digits.replace(',', '')} or {digits.replace(',', '.')}")
    return float(digits.replace(",", ".")), unit
