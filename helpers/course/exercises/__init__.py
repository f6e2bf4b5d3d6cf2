"""Reading and checking a learner's answers."""
