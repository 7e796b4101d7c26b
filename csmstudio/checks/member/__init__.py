"""The member check."""
