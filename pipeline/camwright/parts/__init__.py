"""Parts as stacks of extruded regions, and their mass."""
