"""From bytes to lines, table cells and JSON values, for every reader of text."""
