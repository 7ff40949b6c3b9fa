"""The four tasks. Each defines a `stacking.Task`, and a function that fits and predicts."""
