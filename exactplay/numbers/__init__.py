"""Exact values: parsing, rationals, a + b√d and certified intervals."""
