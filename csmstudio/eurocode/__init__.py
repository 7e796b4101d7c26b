"""The conventional Eurocode rules."""
