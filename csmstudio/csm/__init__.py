"""The Continuous Strength Method: base curves, resistances and interaction."""
