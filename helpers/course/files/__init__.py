"""Notebook files: copying, opening, running, refreshing and updating them."""
