"""The views in the app's header. To add one called NAME, write two or three files here and list it below.

- NAME.py has a subclass of `View`, whose `@action` methods the browser calls as `app.call("NAME.method")`.
  `self.settings.scenario` is the scenario that all views share, and `self.settings.derive(values)` is the
  safe way to make another from values that the browser sent.
- NAME.js exports `mount(element, app)`, described in `static/shell.js`.
- NAME.css, if there is one, is loaded with it. The tokens and common classes are in `static/*.css`.
"""

from ..view import View
from .experiment import Experiment
from .lessons import Lessons
from .live import Live
from .race import Race
from .you_dispatch import YouDispatch

VIEWS: dict[str, type[View]] = {
    "live": Live,
    "lessons": Lessons,
    "race": Race,
    "you_dispatch": YouDispatch,
    "experiment": Experiment,
}
