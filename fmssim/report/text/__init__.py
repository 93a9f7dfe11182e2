"""Results as sentences and as tables for the terminal. Pages and workbooks reuse them."""
