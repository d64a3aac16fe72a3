"""The workbook's pro forma: the finance model of one design, written as spreadsheet formulas."""
