"""The workbook: its layout, shared by the writer and the reader, and one module for each kind of sheet."""
