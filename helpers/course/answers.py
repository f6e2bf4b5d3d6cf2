"""What a lecturer needs to write an exercise's key. See docs/teaching.md."""

from helpers.course.exercises.answers import KEYS, Answer, Labels, Number, Word, key

__all__ = ["KEYS", "Answer", "Labels", "Number", "Word", "key"]
