"""Whether the parts can move at times that fit the room at each machine."""
