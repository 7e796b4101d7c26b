"""Reads engineers' own files. What is ambiguous raises Ambiguous, and what is assumed is said in the notes."""
