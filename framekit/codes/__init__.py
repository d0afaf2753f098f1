"""Clause functions, a module per standard or paper. Numbers in, numbers out.

Lengths are in m, forces in kN and stresses in MPa unless a name says otherwise; compression is
positive, and `nu` is N / (Ac fc). "Unconfirmed" marks what was not seen in a source.
"""
