"""Plots of exact runs."""
