"""The rules of the floor, a function each, as the verifier reads them."""
