from support.browser import app_address, chromium, new_page, open_app  # noqa: F401
