"""Mark a class: decide whose each notebook is, and which one counts."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from helpers.course.homework.key import Assignment, Student, read_key
from helpers.course.homework.script import Script, codes, mark_script
from helpers.course.homework.submissions import File, handed_in
from helpers.errors import listing

_SHORTEST_ID = 3  # a shorter one occurs in file names by chance


@dataclass
class Marked:
    """A script for every student in the key, and each file that was not marked, with the reason."""

    assignment: Assignment
    scripts: list[Script] = field(default_factory=list)
    unmarked: list[tuple[str, str]] = field(default_factory=list)


def grade(folder: Path, submissions: Path) -> Marked:
    """Mark the notebooks in a folder or zip with the key in `folder`."""
    assignment, students = read_key(folder)
    marked, names = Marked(assignment), _Names(students)
    by_code = {student.code: student for student in students}
    scripts: dict[str, list[tuple[bool, Script]]] = defaultdict(list)
    clues: dict[str, list[str]] = defaultdict(list)  # to what became of a missing notebook
    for file in handed_in(submissions):
        file = file._replace(name="".join(c if c.isprintable() else "?" for c in file.name))
        found, named = codes(file.cells), names.within(file.name)
        owners = [by_code[code] for code in found if code in by_code]
        if not owners:
            problem = _problem(file, found, assignment)
            marked.unmarked.append((file.name, problem))
            for student in named:
                clues[student.id].append(f"{file.name} may be theirs. {problem}")
            continue
        owner = next((one for one in owners if one in named), owners[0])
        script = mark_script(assignment, owner, file.name, file.cells)
        if others := [one for one in owners if one is not owner]:
            script.notes.append(f"It has cells from the notebook of {listing(others)}.")
        if misnamed := bool(named) and owner not in named:
            script.notes.append(f"Their notebook is in {file.name}, which names {listing(named)}.")
            for student in named:
                clues[student.id].append(f"{file.name} is the notebook that was made for {owner}.")
        scripts[owner.id].append((misnamed, script))
    for student in students:
        if scripts[student.id]:
            script = _choose(scripts[student.id], marked)
        else:
            script = mark_script(assignment, student, "", [])
            script.notes += ["Missing: no notebook of theirs was found.", *clues[student.id]]
        marked.scripts.append(script)
    return marked


def _problem(file: File, found: list[str], assignment: Assignment) -> str:
    if any(code.startswith(assignment.code) for code in found):
        return "Its student is not in this copy of the key. Add them with make, and mark again."
    if found:
        return "It belongs to another assignment."
    return file.problem or "It is not a homework notebook."


def _choose(candidates: list[tuple[bool, Script]], marked: Marked) -> Script:
    """The last one to be worked on, but not one under a classmate's name if there is another."""

    def merit(candidate: tuple[bool, Script]) -> tuple[bool, str, int, int]:
        misnamed, script = candidate
        answered = sum(result.given is not None for result in script.results.values())
        return not misnamed, script.time, answered, sum(map(len, script.written.values()))

    (_, chosen), *rest = sorted(candidates, key=merit, reverse=True)
    if not chosen.time and chosen.results:
        chosen.notes.append(f"Never run: {chosen.file} has no recorded answer.")
    if rest:
        others = listing(f"{other.file} (score {other.score})" for _, other in rest)
        chosen.notes.append(f"Duplicate: {chosen.file} was marked, and not {others}.")
    for _, other in rest:
        marked.unmarked.append(
            (other.file, f"It is a duplicate of the notebook of {other.student}.")
        )
    return chosen


class _Names:
    """Guess from a file's name who handed it in. A guess raises a flag, and earns no marks."""

    def __init__(self, students: list[Student]) -> None:
        self._students = [
            (one, f" {' '.join(_words(one.id))} ", _words(one.name)) for one in students
        ]

    def within(self, path: str) -> list[Student]:
        """A platform puts the sender's name before the file's own, so names outrank ids."""
        words = _words(path)
        spaced, joined = f" {' '.join(words)} ", "".join(words)
        by_name = [
            one
            for one, _, name in self._students
            if len(name) > 1 and all(word in joined for word in name) and _spells(name, words)
        ]
        return by_name or [
            one
            for one, token, _ in self._students
            if len(token.strip()) >= _SHORTEST_ID and token in spaced
        ]


def _spells(name: list[str], words: list[str]) -> bool:
    """Whether the words hold a name, perhaps run together, and perhaps with the surname first."""
    turns = ("".join(name[i:] + name[:i]) for i in range(len(name)))
    return set(name) <= set(words) or any(turn in words for turn in turns)


def _words(text: str) -> list[str]:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", "".join(letters).casefold())
