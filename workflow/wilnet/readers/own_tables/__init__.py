"""The one reader of the tables that wilnet wrote, as people and other programs hand them back."""
