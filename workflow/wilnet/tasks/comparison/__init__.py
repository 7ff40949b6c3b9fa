"""Cross-validate methods on the known labels."""
