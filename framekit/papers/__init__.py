"""The papers' published values, and the comparison with them."""
