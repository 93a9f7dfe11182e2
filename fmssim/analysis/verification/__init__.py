"""The verifier, which implements the constraints independently of planner and simulation."""
