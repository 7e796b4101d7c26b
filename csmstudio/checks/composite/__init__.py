"""The composite beam check."""
