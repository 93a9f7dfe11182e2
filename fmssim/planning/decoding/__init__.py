"""The decoder, which is the planner's copy of the rules."""
