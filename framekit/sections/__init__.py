"""Shapes and bars, moment-curvature, yield and ultimate points."""
