"""xlsx, xls and ods files: their size is checked here, and calamine reads their cells."""
