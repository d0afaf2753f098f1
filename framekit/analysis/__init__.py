"""Gravity, modal, spectrum, pushover and time-history analyses, and their results."""
