"""Notebook files: copying, opening, running and refreshing them."""
