"""Reading, checking and recording a learner's answers, and their progress."""
