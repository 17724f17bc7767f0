"""Files in: bytes to cells, cells to numbers, country names, one reader a layout, and merging."""
