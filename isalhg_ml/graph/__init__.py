"""The `Hypergraph`, its labels, and the builder that readers fill."""
