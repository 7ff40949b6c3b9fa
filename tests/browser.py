"""Headless Chromium, to read a report as its reader would."""

import json
import os
import shutil
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import WebDriverWait

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
DRIVER = shutil.which("chromedriver")
_FLAGS = ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
          "disable-background-networking", "disable-component-update",
          "disable-dev-shm-usage")  # fmt: skip
_WHERE = """
const view = Bokeh.index.roots[0], box = view.canvas_view.el.getBoundingClientRect();
const node = data.ids.indexOf(arguments[0]), { x, y } = models.nodes.data;
return [box.x + view.frame.x_scale.compute(x[node]), box.y + view.frame.y_scale.compute(y[node])];
"""
_BROKEN = """
const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), found = new Set();
for (let text; (text = walker.nextNode()); ) {
  if (text.parentElement.closest("script, pre")) continue;
  for (const word of text.data.matchAll(/[A-Za-z]{4,}/g)) {
    if (!arguments[0].includes(word[0])) continue;
    const range = new Range();
    range.setStart(text, word.index);
    range.setEnd(text, word.index + word[0].length);
    if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) found.add(word[0]);
  }
}
return [...found];
"""


class Browser:
    def __init__(self, driver):
        self.driver, self.run = driver, driver.execute_script

    def open(self, path, width=1300, height=1000):
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        self.errors(), self.requests()  # forget the last page's
        self.driver.get(path.resolve().as_uri())
        self.wait(
            lambda: self.run("return document.body.dataset.ready && Bokeh.documents[0].is_idle")
        )

    def wait(self, condition):
        return WebDriverWait(self.driver, 30, 0.02).until(lambda _: condition())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return [each.text for each in self.driver.find_elements("css selector", selector)]

    def broken(self, words):
        """Those of the words that are somewhere split over two lines."""
        return self.run(_BROKEN, list(words))

    def _changing(self, act):
        self.run("panel.firstElementChild.id = 'before'")
        act()
        self.wait(lambda: self.run("return !document.getElementById('before')"))
        return self.find("#node").text

    def search(self, text):
        self.find("#wanted").clear()
        return self._changing(lambda: self.find("#wanted").send_keys(text, Keys.ENTER))

    def click(self, selector):
        return self._changing(self.find(selector).click)

    def tap(self, node):
        self.run("document.getElementById('plot').scrollIntoView()")
        actions = ActionChains(self.driver, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(*map(round, self.run(_WHERE, node)))
        return self._changing(actions.click().perform)

    def errors(self):
        return [
            each["message"] for each in self.driver.get_log("browser") if each["level"] == "SEVERE"
        ]

    def requests(self):
        """All that the page asked for, but for what it holds itself."""
        events = [
            json.loads(each["message"])["message"] for each in self.driver.get_log("performance")
        ]
        urls = [e["params"]["request"]["url"] for e in events if e["method"].endswith("WillBeSent")]
        return [url for url in urls if not url.startswith(("data:", "chrome:"))]


@contextmanager
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in _FLAGS + ("no-sandbox",) * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # With the driver named, Selenium downloads nothing.
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield Browser(driver)
