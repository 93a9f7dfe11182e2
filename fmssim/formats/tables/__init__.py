"""Tables from CSV files and workbooks, as grids of text with a header."""
