"""The browser app: a Solara page that runs the Mesa model, and the browser code that draws it."""

import lazy_loader

# The public names are listed in __init__.pyi. Each loads on first use, so that commands start quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
