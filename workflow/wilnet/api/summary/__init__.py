"""One summary for each result, as data that is rendered as text or as HTML."""
