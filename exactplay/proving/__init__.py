"""Proofs of claims, by tools outside the engine."""
