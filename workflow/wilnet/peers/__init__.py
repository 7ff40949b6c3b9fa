"""Other people's methods, as plug-ins for the benchmark. Nothing else in wilnet uses them."""
