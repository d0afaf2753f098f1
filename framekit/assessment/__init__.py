"""Periods, irregularity, target displacements and limit states."""
