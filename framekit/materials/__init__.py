"""Grades and stress-strain laws."""
