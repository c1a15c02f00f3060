"""Access to the CAD kernel, which is slow to load and needed only for STEP files."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from camwright.arrays import Floats
from camwright.errors import CamwrightError


@cache
def occ() -> Any:
    """cadquery's Open CASCADE bindings, which load in a third of the time that all of cadquery takes."""
    try:
        import OCP
    except ImportError as error:
        raise CamwrightError(
            f"the CAD kernel does not load ({error}). STEP files need cadquery, and on Linux the system "
            "libraries libGL and libX11: on Debian or Ubuntu, `apt-get install libgl1 libx11-6`."
        ) from None
    # The kernel prints statistics on stdout, which belongs to the report.
    for printer in OCP.Message.Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(OCP.Message.Message_Gravity.Message_Fail)
    OCP.Message.Message.DefaultMessenger_s().RemovePrinters(
        OCP.Message.Message_PrinterOStream.get_type_descriptor_s()
    )
    OCP.STEPControl.STEPControl_Controller.Init_s()
    return OCP


def use_millimetres() -> None:
    """The kernel's unit settings belong to the process, so another library may have changed them."""
    for setting in ("xstep.cascade.unit", "write.step.unit"):
        occ().Interface.Interface_Static.SetCVal_s(setting, "MM")


def solids_of(shape: Any) -> list[Any]:
    explorer = occ().TopExp.TopExp_Explorer(shape, occ().TopAbs.TopAbs_SOLID)
    solids = []
    while explorer.More():
        solids.append(explorer.Current())
        explorer.Next()
    return solids


def read_solids(path: Path) -> list[Any]:
    """Every solid of a STEP file, placed and in mm; none if the file does not read."""
    use_millimetres()
    reader = occ().STEPControl.STEPControl_Reader()
    if reader.ReadFile(str(path)) != occ().IFSelect.IFSelect_RetDone:
        return []
    reader.SetSystemLengthUnit(1.0)
    return solids_of(reader.OneShape()) if reader.TransferRoots() else []


def is_valid(shape: Any) -> bool:
    return bool(occ().BRepCheck.BRepCheck_Analyzer(shape).IsValid())


class Volume(NamedTuple):
    volume_mm3: float
    centroid_mm: Floats
    inertia_mm5: Floats
    """About the centroid."""


def measure(solids: list[Any], adaptive: bool) -> Volume:
    """The kernel's volume integrals. Only the slower, adaptive rule is safe on other people's spline faces."""
    total, integrals = occ().GProp.GProp_GProps(), occ().BRepGProp.BRepGProp
    for solid in solids:
        found = occ().GProp.GProp_GProps()
        if adaptive:
            integrals.VolumePropertiesGK_s(solid, found, 1e-6, True, True, True, True)
        else:
            integrals.VolumeProperties_s(solid, found)
        total.Add(found)
    matrix = total.MatrixOfInertia()
    inertia = np.array([[matrix.Value(row, column) for column in (1, 2, 3)] for row in (1, 2, 3)])
    return Volume(total.Mass(), np.array(total.CentreOfMass().Coord()), inertia)
