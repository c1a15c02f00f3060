"""One verdict for each rule."""
