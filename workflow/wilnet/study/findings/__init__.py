"""From scores to intervals, verdicts on the paper's claims, and printed tables."""
