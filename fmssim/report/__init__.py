"""Charts, pages, workbooks and terminal tables."""
