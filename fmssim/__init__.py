"""Plan, simulate and verify flexible manufacturing systems."""

__version__ = "0.1.0"
