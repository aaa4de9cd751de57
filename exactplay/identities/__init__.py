"""Proofs for every dimension: identities that a semidefinite program proposes."""
