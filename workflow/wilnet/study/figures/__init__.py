"""Figures. Each function returns a Matplotlib figure, and none touches pyplot's global state."""
