"""Elastic local buckling stresses, by finite strips and by formulae."""
