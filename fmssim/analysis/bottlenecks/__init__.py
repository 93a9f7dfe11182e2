"""The critical path of a schedule, and its bottleneck."""
