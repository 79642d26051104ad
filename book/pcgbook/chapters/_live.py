"""The pages' own JavaScript widgets in Jupyter. This needs the extra `book`."""

import io
from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import soundfile
import traitlets

from pcgbook._paths import WEB
from pcglib.display._scripts import PLAYER_PARTS, joined


class PoleZero(anywidget.AnyWidget):
    """The widget of `explore_poles`. It works in the browser alone, and sends nothing back."""

    _esm = joined(*PLAYER_PARTS, WEB / "pole_zero.js") + "export default { render: renderPoles };"
    _css = joined("player.css")
    setup: Any = traitlets.Dict().tag(sync=True)
    caption = traitlets.Unicode().tag(sync=True)


class Quiz(anywidget.AnyWidget):
    """The widget of `listening_quiz`. It works in the browser alone, and sends nothing back."""

    _esm = joined(*PLAYER_PARTS, WEB / "quiz.js") + "export default { render: renderQuiz };"
    _css = joined("player.css", WEB / "quiz.css")
    setup: Any = traitlets.Dict().tag(sync=True)


class Recorder(anywidget.AnyWidget):
    """A button that records the microphone, and calls `on_take` with a WAV file in memory."""

    _esm = joined(WEB / "recorder.js")
    _css = joined("player.css")
    most_seconds = traitlets.Int(60).tag(sync=True)
    most_samples = traitlets.Int(5_000_000).tag(sync=True)  # under Jupyter's usual 10 MiB

    def __init__(self, on_take: Callable[[io.BytesIO], None]) -> None:
        super().__init__()

        def received(_: object, content: dict[str, Any], buffers: list[memoryview]) -> None:
            file = io.BytesIO()
            samples = np.frombuffer(buffers[0], "<i2")
            soundfile.write(file, samples, round(content["fs"]), format="WAV")
            file.name = "Microphone.wav"
            file.seek(0)
            on_take(file)

        self.on_msg(received)


class Chooser(anywidget.AnyWidget):
    """A button that takes a file in pieces, and calls `on_file` with all of it in memory."""

    _esm = joined(WEB / "chooser.js")
    _css = joined("player.css")
    most_bytes = traitlets.Int(250_000_000).tag(sync=True)

    def __init__(self, on_file: Callable[[io.BytesIO], None]) -> None:
        super().__init__()
        file = io.BytesIO()

        def received(_: object, piece: dict[str, Any], buffers: list[memoryview]) -> None:
            nonlocal file
            if piece["start"] == 0:
                file = io.BytesIO()
                file.name = piece["name"]
            if piece["start"] == file.tell():  # or else an earlier piece was lost
                file.writelines(buffers)
                if file.tell() == piece["size"]:
                    on_file(file)

        self.on_msg(received)
