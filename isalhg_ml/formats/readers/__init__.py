"""One module for each format. Each says what it recognises, and reads it."""
