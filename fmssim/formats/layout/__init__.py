"""Layouts: a table of paths with the positions of its nodes, or a VDMA LIF file."""
