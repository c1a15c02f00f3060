"""Loads, springs and stresses."""
