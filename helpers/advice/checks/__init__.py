"""One check for each fault that `diagnose` looks for."""
