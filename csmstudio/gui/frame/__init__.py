"""The editor of a frame check."""
