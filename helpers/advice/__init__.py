"""`diagnose`: the checks, the ranking of causes, and the words that report them."""
