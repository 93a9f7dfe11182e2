"""The SimPy model, which executes a plan and records what happened."""

from fmssim.simulation.run import simulate, windows_from_now
from fmssim.simulation.vehicle_rules import Call, Vehicle, VehicleRule, fifo, nearest

__all__ = ["Call", "Vehicle", "VehicleRule", "fifo", "nearest", "simulate", "windows_from_now"]
