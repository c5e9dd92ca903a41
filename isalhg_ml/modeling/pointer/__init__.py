"""The pointer model, which writes a hypergraph by choosing nodes. It needs no `transformers`."""
