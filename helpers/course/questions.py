"""What a lecturer needs to write a homework question. See docs/homework.md."""

from helpers.course.exercises.answers import Labels, Number, Word
from helpers.course.exercises.questions import Margin, Version, question, table, written

__all__ = ["Labels", "Margin", "Number", "Version", "Word", "question", "table", "written"]
