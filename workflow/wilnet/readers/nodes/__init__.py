"""Which node an id, a row or a line means, in any table about nodes."""
