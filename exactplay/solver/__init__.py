"""Deciding formulas over the reals: polynomials, the products that they need, and z3."""
