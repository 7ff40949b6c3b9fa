"""One reader for each graph format, and for objects in memory."""
