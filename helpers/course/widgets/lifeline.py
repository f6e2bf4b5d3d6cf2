"""Tell the learner when a widget on the screen has lost its kernel."""

from pathlib import Path

import anywidget
import traitlets


class Lifeline(anywidget.AnyWidget):  # type: ignore[misc,unused-ignore]
    """Unseen until the kernel is lost. It then says so, and locks the other widgets in its box.

    It listens to what JupyterLab reports of the kernel and uses no timer, because a kernel that
    is slow to answer may only be busy.
    """

    _esm = Path(__file__).with_name("lifeline.js").read_text(encoding="utf-8")
    _css = Path(__file__).with_name("lifeline.css").read_text(encoding="utf-8")

    own_id = traitlets.Unicode().tag(sync=True)  # anywidget does not tell the browser's side

    def __init__(self) -> None:
        super().__init__()
        self.own_id = self.model_id
