"""What a schedule shows: its verdict and its statistics."""
