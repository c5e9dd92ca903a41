"""What a stored dataset is made of, and how to read it."""
