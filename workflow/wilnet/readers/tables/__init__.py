"""From delimited text, sheets and typed tables to frames, whatever they describe."""
