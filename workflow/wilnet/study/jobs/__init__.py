"""One module for each rule, named as the rule, with a `run` function."""
