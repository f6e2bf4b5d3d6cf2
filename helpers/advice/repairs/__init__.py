"""The repairs: which to propose for each fault, and how they fare when they are tried."""
