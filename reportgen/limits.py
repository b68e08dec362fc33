"""Sizes past which a folder is refused. All are far above real use."""

MIB = 1024 * 1024

FILES = 2_000
FILE_BYTES = 1024 * MIB
FOLDER_BYTES = 2048 * MIB
TEXT_BYTES = 4 * MIB
UNPACKED_XLSX_BYTES = 1024 * MIB
ROWS = 10_000_000
COLUMNS = 5_000
CELLS = 200_000_000
CELL_CHARACTERS = 1_000
NUMBER_DIGITS = 15
FORMULA_CHARACTERS = 2_000
FORMULA_DEPTH = 60
EXPONENT = 1_000
PROSE_DEPTH = 12

# A filing's own templates, for each sheet.
TEMPLATE_STEPS = 5_000_000
TEMPLATE_CHARACTERS = 50_000_000
TEMPLATE_BYTES = 1024 * MIB
TEMPLATE_SECONDS = 60
# What they print on all sheets together.
FILING_CHARACTERS = 1_000_000_000
# Sheets that are laid out together, if the filing's own templates or styles shape them.
LAYOUT_PAGES = 1_000
LAYOUT_OBJECTS = 25_000_000
LAYOUT_SECONDS = 300
