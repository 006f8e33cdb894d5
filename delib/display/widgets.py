"""The widget layer: a function that returns a figure, and a control for each of its arguments.

    explore(picture, F=slider("scale factor F", 0.5, 0.0, 1.0))

The output always carries the first picture as a plain image, for readers who have no kernel.
"""

import base64
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets as widgets
from IPython import get_ipython

from delib.display.style import Figure, name_of, titled

_LOOK = {"style": {"description_width": "165px"}, "layout": {"width": "440px", "max_width": "100%"}}


@dataclass(frozen=True)
class Control:
    """How to make a control, and the value that it starts from."""

    value: Any
    make: Callable[[], Any]
    plays: bool = False


def slider(label: str, value: float, low: float, high: float, step: float | None = None) -> Control:
    """A number; a whole one if ``low`` and ``high`` are. It answers on release."""
    whole = isinstance(low, int) and isinstance(high, int)
    kind, step = (widgets.IntSlider, step or 1) if whole else (widgets.FloatSlider, step or 0.05)
    span = {"min": min(low, value), "max": max(high, value), "step": step}
    return Control(value, lambda: kind(value, description=label, continuous_update=False, **span, **_LOOK))


def player(label: str, value: int, last: int) -> Control:
    """A frame from 0 to ``last``, with play and pause buttons."""
    return Control(value, slider(label, value, 0, last).make, plays=True)


def _options(options: Iterable[Any] | Mapping[str, Any]) -> list[tuple[str, Any]]:
    if isinstance(options, Mapping):
        return list(options.items())
    return [
        (name_of(titled(option)) if isinstance(option, str) else str(option), option) for option in options
    ]


def choice(label: str, value: Any, options: Iterable[Any] | Mapping[str, Any]) -> Control:
    """One of some values, or of a dictionary from labels to values."""
    pairs = _options(options)
    return Control(value, lambda: widgets.Dropdown(options=pairs, value=value, description=label, **_LOOK))


def several(label: str, values: Iterable[Any], options: Iterable[Any] | Mapping[str, Any]) -> Control:
    """Any number of the options, as a tuple."""
    pairs, chosen = _options(options), tuple(values)
    return Control(
        chosen,
        lambda: widgets.SelectMultiple(options=pairs, value=chosen, description=label, rows=7, **_LOOK),
    )


def has_reader() -> bool:
    """Whether a person's browser runs this cell. Papermill and nbconvert cannot answer input, and say so."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


class Explorer:
    """A picture and its controls."""

    def __init__(self, draw: Callable[..., Figure], controls: Mapping[str, Control], reset: str) -> None:
        self._draw, self._controls, self._reset_label = draw, controls, reset
        self.first_picture = draw(**{name: control.value for name, control in controls.items()}).png()
        self.inputs: dict[str, Any] = {}
        self._resetting = False

    def build(self) -> Any:
        """The live widget."""
        self.inputs = {name: control.make() for name, control in self._controls.items()}
        self.image = widgets.Image(
            value=self.first_picture, format="png", layout={"max_width": "100%", "width": "1000px"}
        )
        self.status = widgets.HTML(layout={"min_height": "28px"})
        self.reset = widgets.Button(
            description=self._reset_label, icon="undo", layout={"width": "auto", "flex": "none"}
        )
        self.reset.on_click(self._restore)
        shown = []
        for name, widget in self.inputs.items():
            widget.observe(self._update, "value")
            shown.append(self._with_buttons(widget) if self._controls[name].plays else widget)
        controls = widgets.HBox(shown, layout={"flex_flow": "row wrap"})
        return widgets.VBox([controls, widgets.HBox([self.reset, self.status]), self.image])

    def _with_buttons(self, frame: Any) -> Any:
        play = widgets.Play(frame.value, min=0, max=frame.max, interval=600, show_repeat=False)
        widgets.jslink((play, "value"), (frame, "value"))
        return widgets.HBox([frame, play], layout={"width": "100%"})

    def _update(self, change: Any = None) -> None:
        if self._resetting:
            return
        self.status.value = "<i>Computing…</i>"
        outcome = "<i>Interrupted.</i>"
        try:
            self.image.value = self._draw(
                **{name: widget.value for name, widget in self.inputs.items()}
            ).png()
            outcome = ""
        except Exception as error:  # the old picture stays, with a sentence above it
            reason = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
            outcome = f'<span style="color:#D55E00">Not redrawn. {escape(reason)}</span>'
        finally:
            self.status.value = outcome

    def _restore(self, button: Any) -> None:
        self._resetting = True
        for name, widget in self.inputs.items():
            widget.value = self._controls[name].value
        self._resetting = False
        self._update()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"image/png": base64.b64encode(self.first_picture).decode(), "text/plain": "<figure>"}
        return (self.build()._repr_mimebundle_(**options) if has_reader() else {}) | still


def explore(draw: Callable[..., Figure], reset: str = "Back to the start", **controls: Control) -> Explorer:
    """Show ``draw(**values)`` under a control for each argument, and draw it again when one changes."""
    return Explorer(draw, controls, reset)
