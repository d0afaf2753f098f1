"""The building as frozen data, the grid builder and model files."""
