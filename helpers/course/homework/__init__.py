"""Making homework for a class, and marking it."""
