"""How much input is read. Each limit is well above what the publishers' files need."""

MEGABYTE = 1_000_000
MAX_BYTES = 2_000 * MEGABYTE  # one file, or one zip unpacked
MAX_ZIP_MEMBERS = 1_000
MAX_ZIP_DEPTH = 3  # zips inside one another, with the outermost
MAX_ROWS = 12_000_000  # a GBD export in CSV, which is streamed
MAX_GBD_ROWS_A_YEAR = 420_000  # of our causes: over twice what all countries, measures, ages and sexes make
# Everything else is held in memory whole.
MAX_TEXT_BYTES = 50 * MEGABYTE
MAX_SPREADSHEET_BYTES = 250 * MEGABYTE  # unpacked
MAX_CELLS = 5_000_000
MAX_COLUMNS = 16_384  # as many as Excel has
MAX_JSON_DEPTH = 20  # lists and objects inside one another; a table needs three
