"""The instructions, and the way from hypergraphs to strings and back."""
