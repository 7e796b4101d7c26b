"""One package for each kind of check: inputs in, a Result out."""
