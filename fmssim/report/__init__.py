"""Results as text, charts, pages and a workbook, and the saving of all these."""
