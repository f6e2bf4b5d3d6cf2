"""Find the explorers and the exercises by importing the modules that declare them."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Literal

_COURSE = Path(__file__).parent
# A lecturer's own modules may also sit loose in these two folders, which release 1.0 named.
_LOOSE = {"explorers": "explorers", "exercises": "keys"}


@cache
def discover(kind: Literal["explorers", "exercises"]) -> None:
    """Import each lesson's module of this name, so that its decorators run."""
    for pattern in (f"lessons/*/{kind}.py", f"{_LOOSE[kind]}/[!_.]*.py"):
        for path in sorted(_COURSE.glob(pattern)):
            parts = path.relative_to(_COURSE).with_suffix("").parts
            import_module(".".join(["helpers", "course", *parts]))
