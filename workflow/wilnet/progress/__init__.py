"""Work announces its `stages`, and a `display` shows them while it lasts."""
