"""Checks of the floor, each as one function that yields its violations."""
