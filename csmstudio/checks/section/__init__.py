"""The cross-section check."""
