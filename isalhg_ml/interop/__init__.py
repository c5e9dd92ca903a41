"""Other libraries' objects as hypergraphs. None of the libraries is imported to recognise them."""
