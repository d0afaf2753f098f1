"""The cracked-stiffness rules, behind one signature and one registry; member tables."""
