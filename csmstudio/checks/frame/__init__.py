"""The frame check."""
