"""Writing certificates, and the stand-alone verifier that re-checks them."""
