"""Retake the README's picture: `python -m tests.support.screenshot`."""

import tempfile

from tests.support.app import Visitor, chromium, serving

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, chromium() as browser:
        visitor = Visitor(browser).open(f"{server.url}/microgrid").drag("Battery cost", 0.29)
        visitor.answer.click()
        visitor.settle().page.screenshot(path="docs/screenshot.png")
