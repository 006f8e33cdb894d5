"""What a reader does in a page: edit a cell and run it, or set a widget and look at the result."""

import json
import re

import pytest
from browsing import FIGURES, REQUIRED
from playwright.sync_api import expect

PYTHON = FIGURES / "python"
PATIENCE = 120_000  # milliseconds
needs_python = pytest.mark.skipif(
    not PYTHON.exists() and not REQUIRED, reason="make figures/python brings Pyodide"
)


def page_of(name):
    return FIGURES / "index.html" if name == "index" else FIGURES / name / f"{name}.html"


def cell_with(page, words):
    originals = page.evaluate(
        "[...document.querySelectorAll('form.cell textarea')].map(box => box.defaultValue)"
    )
    return page.locator("form.cell").nth(next(k for k, code in enumerate(originals) if words in code))


def run(cell, code=None):
    """Press Run, and return the output once it is there."""
    if code is not None:
        cell.get_by_role("textbox").fill(code)
    cell.get_by_role("button", name="Run", exact=True).click()
    expect(cell.get_by_role("button", name="Stop")).to_be_hidden(timeout=PATIENCE)
    return cell.locator("output")


def edited(cell, old, new):
    code = cell.get_by_role("textbox").evaluate("box => box.defaultValue")
    assert old in code
    return code.replace(old, new)


def _number(text):
    return float(text.replace(",", "").replace("−", "-"))


class Widget:
    """A player, or a picture with controls. It is worked by the mouse and the keys, and read from what it shows."""

    def __init__(self, root):
        self.root = root

    def _settled(self):
        """Python in the page may have to make the run."""
        expect(self.root.page.locator("form.cell button:text-is('Stop'):visible")).to_have_count(
            0, timeout=PATIENCE
        )
        expect(self.root.get_by_role("status")).to_be_empty(timeout=PATIENCE)
        return self

    def press(self, label):
        self.root.get_by_role("button", name=label, exact=True).click()
        return self._settled()

    def choose(self, label, option):
        self.root.get_by_role("combobox", name=label).select_option(label=option)
        return self._settled()

    def tick(self, label, is_on):
        self.root.get_by_label(label, exact=True).set_checked(is_on)
        return self._settled()

    def slide(self, label, value):
        slider = self.root.get_by_role("slider", name=label)
        for _ in range(40):
            if (now := _number(slider.get_attribute("aria-valuetext"))) == value:
                return self._settled()
            slider.press("ArrowRight" if now < value else "ArrowLeft")
        raise AssertionError(f"The slider {label} has no stop at {value}.")

    def facts(self, pattern, share=1):
        """For each algorithm, a number from the line above its population, at a share of the time slider."""
        time = self.root.get_by_role("slider", name="generation")
        time.fill(str(round(share * int(time.get_attribute("max")))))
        return [
            _number(re.search(pattern, line)[1])
            for line in self.root.locator(".delib-lane p").all_inner_texts()
        ]

    def errors(self, share=1):
        return self.facts(r"; best \w+ ([^;]+)", share)

    def error(self, share=1):
        return self.errors(share)[0]

    def generations(self):
        return self.facts(r"generation (\d+)")[0]

    def picture(self):
        """Its description, which begins with its title."""
        return self.root.get_by_role("img").get_attribute("alt")

    def charts(self):
        """The numbers behind a recorded player's charts: for each take, the first one first, and each algorithm."""
        spec = json.loads(self.root.locator("xpath=../script").text_content())
        return [[lane["curves"] for lane in take["lanes"]] for take in spec["takes"]]
