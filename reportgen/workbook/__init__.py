"""The filing as an Excel workbook with live formulas. Nothing here knows a particular exhibit."""
