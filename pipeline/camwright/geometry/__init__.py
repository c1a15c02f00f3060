"""Plane geometry in mm. A point is a complex number, x + iy."""
