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
        if isinstance(error.__cause__, KeyboardInterrupt | SystemExit):
            raise error.__cause__ from None
        raise CamwrightError(
            f"the CAD kernel does not load ({error}). STEP files need cadquery, and on Linux the system "
            "libraries libGL and libX11: on Debian or Ubuntu, `apt-get install libgl1 libx11-6`."
        ) from None
    # The kernel prints statistics on stdout, which belongs to the report.
    for printer in OCP.Message.Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(OCP.Message.Message_Gravity.Message_Fail)
    OCP.Message.Message.DefaultMessenger_s().RemovePrinters(OCP.Message.Message_PrinterOStream.get_type_descriptor_s())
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


def measure(solids: list[Any]) -> Volume:
    """The kernel's default integrals, which are what most programs call."""
    total = occ().GProp.GProp_GProps()
    for solid in solids:
        found = occ().GProp.GProp_GProps()
        occ().BRepGProp.BRepGProp.VolumeProperties_s(solid, found)
        total.Add(found)
    matrix = total.MatrixOfInertia()
    inertia = np.array([[matrix.Value(row, column) for column in (1, 2, 3)] for row in (1, 2, 3)])
    return Volume(total.Mass(), np.array(total.CentreOfMass().Coord()), inertia)


def measure_any(solids: list[Any]) -> Volume:
    """For other people's solids, on whose long spline faces the default rule can be off by percents.

    The adaptive rule is right, but can take minutes over moments that are nearly zero. So it gives the volume only,
    and where the default rule disagrees, the centroid and inertia come from a fine mesh.
    """
    volume = 0.0
    for solid in solids:
        found = occ().GProp.GProp_GProps()
        occ().BRepGProp.BRepGProp.VolumePropertiesGK_s(solid, found, 1e-7, True, True)
        volume += found.Mass()
    quick = measure(solids)
    if abs(quick.volume_mm3 - volume) <= 2e-6 * abs(volume) or volume <= 0:
        return quick
    corners = np.concatenate([_triangles(solid, 2e-5 * volume ** (1 / 3)) for solid in solids]) - quick.centroid_mm
    # Each triangle makes a signed tetrahedron with a point near the centroid.
    shares, sums = np.linalg.det(corners), corners.sum(axis=1)
    shares *= volume / shares.sum()
    centroid = shares @ sums / (4 * volume)
    second = (
        np.einsum("t,tki,tkj->ij", shares, corners, corners) + np.einsum("t,ti,tj->ij", shares, sums, sums)
    ) / 20 - volume * np.outer(centroid, centroid)
    return Volume(volume, quick.centroid_mm + centroid, np.trace(second) * np.eye(3) - second)


def _triangles(solid: Any, deflection: float) -> Floats:
    """Corners by triangle, counter-clockwise from outside."""
    occ().BRepMesh.BRepMesh_IncrementalMesh(solid, deflection, False, 0.2)
    explorer, triangles = occ().TopExp.TopExp_Explorer(solid, occ().TopAbs.TopAbs_FACE), [np.zeros((0, 3, 3))]
    while explorer.More():
        face, place = occ().TopoDS.TopoDS.Face(explorer.Current()), occ().TopLoc.TopLoc_Location()
        if (mesh := occ().BRep.BRep_Tool.Triangulation_s(face, place)) is not None:
            nodes = np.array(
                [mesh.Node(index + 1).Transformed(place.Transformation()).Coord() for index in range(mesh.NbNodes())]
            )
            corners = np.array([mesh.Triangle(index + 1).Get() for index in range(mesh.NbTriangles())]) - 1
            triangles.append(nodes[corners[:, ::-1] if face.Orientation() == occ().TopAbs.TopAbs_REVERSED else corners])
        explorer.Next()
    return np.concatenate(triangles)
