"""The listening quiz in Jupyter. This needs anywidget."""

from typing import Any

import anywidget
import traitlets

from pcgbook._paths import WEB
from pcglib.display._scripts import PLAYER_PARTS, joined


class Quiz(anywidget.AnyWidget):
    """The widget of `listening_quiz`. It works in the browser alone, and sends nothing back."""

    _esm = joined(*PLAYER_PARTS, WEB / "quiz.js") + "export default { render: renderQuiz };"
    _css = joined("player.css", WEB / "quiz.css")
    setup: Any = traitlets.Dict().tag(sync=True)
