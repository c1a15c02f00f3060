"""The design file: its schema, its units and the reading of users' files."""
