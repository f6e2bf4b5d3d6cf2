"""An IPython extension that explains a `NameError` from a cell that was run before the imports."""

from typing import Any

ADVICE = (
    "After a lesson is opened or restarted, its cells must be run from the top.\n"
    "Select this cell, choose Run > Run All Above Selected Cell, and then run it again."
)


def load_ipython_extension(shell: Any) -> None:
    """Print the advice under such an error. IPython calls this when the kernel starts."""

    def advise(result: Any) -> None:
        error = getattr(result, "error_in_exec", None)
        if type(error) is NameError and "hp" not in shell.user_ns:
            print(ADVICE)

    shell.events.register("post_run_cell", advise)
