"""The kinds of design. Each is imported only when a file asks for it."""

from __future__ import annotations

from importlib import import_module

from camwright.design.common import Design

# kind: (module under design/, its class). The machine is the module under machines/ named as the kind is.
KINDS = {
    "disc-cam": ("cam", "DiscCam"),
    "rotary-dobby": ("dobby", "RotaryDobby"),
    "valve-train": ("valve", "ValveTrain"),
    "constant-breadth": ("breadth", "ConstantBreadth"),
    "linkage": ("linkage", "LinkageDesign"),
    "four-bar-synthesis": ("linkage", "SynthesisDesign"),
}


def schema_of(kind: str) -> type[Design]:
    module, name = KINDS[kind]
    return getattr(import_module(f"camwright.design.{module}"), name)
