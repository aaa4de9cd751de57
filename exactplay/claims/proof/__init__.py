"""Deciding a claim for all weights and all T with an SMT solver."""
