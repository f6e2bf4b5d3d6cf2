"""The sentences of `diagnose`. Every number in them comes from the checks."""
