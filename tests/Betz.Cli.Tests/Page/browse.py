"""Uses the page in headless Chromium against the real tool: browse.py SCENARIO Betz.Cli.dll [ARGUMENT...]."""
import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

PATIENCE_SECONDS = 60

# Grids and labels are neither clearly blue, as data is, nor purple, as the believed goal is.
BLUE, PURPLE = "data[n + 2] > 215 && data[n] < 190", "data[n] > 190 && data[n + 1] < 135 && data[n + 2] > 150"

# Counts the pixels of a hue that are opaque enough.
PIXELS = """
const canvas = document.getElementById(arguments[0]);
const pixels = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
pixels.drawImage(canvas, 0, 0);
const { data } = pixels.getImageData(0, 0, canvas.width, canvas.height);
let count = 0;
for (let n = 0; n < data.length; n += 4) count += data[n + 3] > 100 && HUE;
return count;
"""

# Without a GPU, sixty frames a second take the processor from the server that the test is waiting for.
FEW_FRAMES = "window.requestAnimationFrame = draw => setTimeout(() => draw(performance.now()), 200);"


class Page:
    def __init__(self, driver: webdriver.Chrome) -> None:
        self.driver = driver

    def find(self, name: str) -> Any:
        return self.driver.find_element("id", name)

    def text(self, name: str) -> str:
        return self.find(name).text

    def await_data(self, *canvases: str) -> None:
        for name in canvases:
            until(f"data on {name}", lambda: self.pixels(name, BLUE) > 40)

    def pixels(self, canvas: str, hue: str) -> int:
        return self.driver.execute_script(PIXELS.replace("HUE", hue), canvas)

    def seconds(self, copy: str) -> float:
        """The latest probe of the demo; NaN before the first."""
        return float(self.text(f"probe-{copy}").split()[0].replace("–", "nan"))

    def require_clean(self, origin: str) -> None:
        """No console message, and no request to anywhere but the server."""
        console = self.driver.get_log("browser")
        assert not console, console
        events = [json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance")]
        urls = [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]
        urls += [event["params"]["url"] for event in events if event["method"] == "Network.webSocketCreated"]
        urls = [re.sub("^ws", "http", url) for url in urls if url.startswith(("http", "ws"))]
        assert f"{origin}/view" in urls and all(url.startswith(f"{origin}/") for url in urls), urls


def until(what: str, holds: Callable[[], Any]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.1)


@contextlib.contextmanager
def browser() -> Iterator[Page]:
    options = webdriver.ChromeOptions()
    options.binary_location = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in flags.split() + ["window-size=1200,900"] + ["no-sandbox"] * as_root:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": FEW_FRAMES})
        yield Page(driver)


@contextlib.contextmanager
def server(tool: str, *arguments: str) -> Iterator[tuple[str, Any]]:
    """Yields the origin and the standard input of the running tool, which must stop in order when told to."""
    with subprocess.Popen(["dotnet", tool, *arguments], text=True, bufsize=1,
                          stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            ready = next(line for line in process.stderr if "ready" in line)
            yield re.search(r"http://[\d.:]+", ready)[0], process.stdin
        finally:
            process.terminate()
        assert process.wait(PATIENCE_SECONDS) == 0, process.stderr.read()


def counters(origin: str) -> dict[str, int]:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{origin}/health") as reply:
        return json.load(reply)["counters"]


def demo(page: Page, tool: str) -> None:
    seconds = page.seconds
    with server(tool, "demo", "--live", "--http", "127.0.0.1:0") as (origin, _):
        page.driver.get(origin)
        page.await_data("arena", "outputs", "raster", "error", "latency", "channels", "probes")
        assert "Simulated data" in page.driver.find_element("tag name", "header").text
        assert seconds("served") < 1.2 and seconds("frozen") < 1.2

        page.find("freeze").click()
        until("the freeze", lambda: page.text("link") == "Frozen")
        frozen = counters(origin)
        page.find("remap").click()
        until("both decoders to fail", lambda: min(seconds("served"), seconds("frozen")) > 2)
        later = counters(origin)
        assert later["bins"] > frozen["bins"] and later["learned"] == frozen["learned"] > 0

        page.find("freeze").click()
        until("recovery", lambda: seconds("served") < 1.3)
        assert seconds("frozen") > 2

        page.find("freeze").click()
        until("the second freeze", lambda: page.text("link") == "Frozen")
        page.find("rollback").click()
        until("the rollback to undo the recovery", lambda: seconds("served") > 2)
        page.find("restore").click()
        until("the old neurons to suit both", lambda: max(seconds("served"), seconds("frozen")) < 1.2)
        page.find("checkpoint").click()
        until("the checkpoint", lambda: counters(origin)["checkpoints"] == 1)
        page.require_clean(origin)


def teachers(page: Page, tool: str) -> None:
    def choose(teacher: str) -> None:
        button = page.find(f"teach-{teacher}")
        button.click()
        until(f"the teacher {teacher}", lambda: button.get_attribute("aria-pressed") == "true")
        until("a fresh start", lambda: page.seconds("served") < 1 and page.seconds("frozen") < 1)

    with server(tool, "demo", "--live", "--http", "127.0.0.1:0") as (origin, _):
        page.driver.get(origin)
        page.await_data("arena")
        for teacher in "goals", "cursor":
            choose(teacher)
            until("the believed goal", lambda: page.pixels("arena", PURPLE) > 20)
            assert page.find("belief-key").is_displayed()
            page.find("remap").click()
            until("the remap", lambda: "other directions" in page.text("story"))

        page.find("dropout").click()
        until("the admission", lambda: "cannot undo" in page.text("story"))
        choose("intent")
        until("the believed goal to go", lambda: page.pixels("arena", PURPLE) == 0)
        assert not page.find("belief-key").is_displayed()
        page.require_clean(origin)


def serve(page: Page, tool: str, model: str, channels: str, first_output: str) -> None:
    command = ["serve", model, "--stdio", "--http"]
    with server(tool, *command, "127.0.0.1:0", "--token", "first") as (origin, bins):
        page.driver.get(f"{origin}/?token=first")
        until("the waiting state", lambda: page.text("link") == "Waiting for bins")
        assert "token" not in page.driver.current_url
        assert first_output in page.text("story")
        assert not page.find("remap").is_displayed() and not page.find("freeze").is_enabled()
        bins.writelines(",".join(str((n // 9 + c) % 3) for c in range(int(channels))) + "\n" for n in range(200))
        page.await_data("arena", "outputs", "raster", "channels")
        gain = page.driver.find_element("name", "gain")
        gain.send_keys(Keys.CONTROL, "a")
        gain.send_keys("2.5\n")
        until("the new gain", lambda: "gain 2.5" in page.text("toast"))
        grid = page.find("channels")
        corner = 8 - grid.size["width"] // 2, 8 - grid.size["height"] // 2
        page.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", grid)
        webdriver.ActionChains(page.driver).move_to_element_with_offset(grid, *corner).click().perform()
        until("the mask", lambda: "Channels 1 are masked" in page.text("toast"))
        page.find("reload").click()
        until("the reload", lambda: "Reloaded" in page.text("toast"))
        page.require_clean(origin)

    until("the disconnected state", lambda: page.text("link") == "Disconnected")
    with server(tool, *command, origin.removeprefix("http://"), "--token", "second"):
        until("the question for the token", page.find("token").is_displayed)
        page.find("token").send_keys("second\n")
        until("the new connection", lambda: page.text("link") == "Waiting for bins")


if __name__ == "__main__":
    with browser() as opened:
        {"demo": demo, "teachers": teachers, "serve": serve}[sys.argv[1]](opened, *sys.argv[2:])
