"""One module for each kind of design; each wires the stages together."""
