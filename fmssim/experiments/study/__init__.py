"""The paper's experiment, on generated instances of its shapes."""
