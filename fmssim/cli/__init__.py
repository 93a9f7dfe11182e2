"""The commands, which only wire things together."""
