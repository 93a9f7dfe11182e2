"""The verifier, which is the third copy of the rules."""
