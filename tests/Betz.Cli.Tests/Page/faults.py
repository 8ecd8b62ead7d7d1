"""Watches the page in headless Chromium while things go wrong: faults.py SCENARIO Betz.Cli.dll FOLDER.

The folder holds m.betz and data.csv. Screenshots go to the folder that BETZ_SCREENSHOTS names, if any.
"""
import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path

from browse import Page, browser, until
from selenium.webdriver.support.select import Select

Row = list[float]

# Whether an element lies in the window with nothing over its corners or its middle.
IN_VIEW = """
const box = arguments[0].getBoundingClientRect();
const middle = [box.left + box.width / 2, box.top + box.height / 2];
const points = [[box.left + 9, box.top + 4], [box.right - 9, box.bottom - 4], middle];
return points.every(point => arguments[0].contains(document.elementFromPoint(...point)));
"""


class Server:
    """The tool, its page, and a feed of some hundred bins a second whose rows a scenario changes."""

    def __init__(self, page: Page, process: subprocess.Popen) -> None:
        self.page, self.process = page, process
        self.origin = re.search(r"http://[\d.:]+", next(line for line in process.stderr if "ready" in line))[0]
        self.change: Callable[[Row, Row], Row] | None = None
        self.said: list[str] = []
        threading.Thread(target=self.listen, daemon=True).start()
        threading.Thread(target=self.feed, daemon=True).start()
        page.driver.get(self.origin)
        self.await_header("Waiting for bins")

    def listen(self) -> None:
        for line in self.process.stderr:
            self.said.append(line)

    def feed(self) -> None:
        with contextlib.suppress(OSError, ValueError):
            while True:
                for row in ROWS:
                    while (change := self.change) is None:
                        time.sleep(0.05)
                    self.process.stdin.write(",".join(map(str, change(row[:-2], row[-2:]))) + "\n")
                    time.sleep(0.003)

    def get(self, route: str) -> str:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{self.origin}/{route}") as reply:
            return reply.read().decode()

    def await_header(self, words: str) -> None:
        until(f"'{words}' in the header", lambda: self.page.text("link") == words)

    def await_alarm(self, fault: str, words: str) -> None:
        """It must show with its remedy on the page, in /health, in the metrics and on standard error."""
        until(f"'{words}' on the page", lambda: words in self.page.text("alarms") and "▲" in self.page.text("health-now"))
        health = json.loads(self.get("health"))
        [alarm] = [alarm for alarm in health["alarms"] if alarm["fault"] == fault]
        assert health["status"] == "degraded" and alarm["remedy"] in self.page.text("alarms")
        assert self.page.driver.find_element("tag name", "body").get_attribute("data-link") == "alarm"
        assert f'betz_alarm{{fault="{fault}"}} 1' in self.get("metrics")
        until(f"'{words}' on standard error", lambda: any(words in line for line in self.said))
        photograph(self.page, fault)


@contextlib.contextmanager
def serving(page: Page, *arguments: str) -> Iterator[Server]:
    command = ["dotnet", TOOL, "serve", "m.betz", "--http", "127.0.0.1:0", *arguments]
    process = subprocess.Popen(
        command, text=True, bufsize=1, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    try:
        yield Server(page, process)
    finally:
        process.kill()
        process.wait()


def photograph(page: Page, name: str) -> None:
    if folder := os.environ.get("BETZ_SCREENSHOTS"):
        page.driver.save_screenshot(f"{folder}/{name}.png")


def labelled(counts: Row, target: Row) -> Row:
    return counts + target


def feed(page: Page) -> None:
    page.driver.set_window_size(1400, 950)
    with serving(page, "--stdio", "--adapt", "targets") as server:
        server.change = lambda counts, _: counts[:3]
        server.await_alarm("bins_refused", "Every bin is refused")
        server.change = lambda counts, _: counts
        server.await_alarm("no_labels", "No target is arriving")
        server.change = lambda counts, target: [0] * 20 + counts[20:] + target
        server.await_alarm("dead_channels", "20 channels")
        until("the count of channels", lambda: page.text("channels-now") == "76 of 96 well")
        server.change = labelled
        server.await_header("Learning")
        until("the repair", lambda: page.text("channels-now") == "96 of 96 well" and page.text("health-now") == "No alarms")
        server.change = None
        server.await_alarm("feed_stopped", "no bin has come since")
        assert page.text("link") == "Feed stopped"
        page.require_clean(server.origin)


def unplugged(page: Page) -> None:
    def in_view(element: object) -> bool:
        return page.driver.execute_script(IN_VIEW, element)

    page.driver.set_window_size(800, 800)
    with serving(page, "--stdio", "--adapt", "inputs") as server:
        server.change = lambda counts, _: counts
        server.await_header("Learning")
        server.change = lambda counts, _: [0] * len(counts)
        server.await_alarm("signal_silent", "fallen silent")
        assert page.text("link") == "Signal silent"
        page.find("checkpoint").click()
        until("the confirmation", lambda: "nothing went to disk" in page.text("toast"))
        photograph(page, "toast")
        assert all(map(in_view, page.driver.find_elements("css selector", ".controls button, #link, #alarms li, #toast")))
        page.driver.execute_script("scrollTo(0, document.body.scrollHeight)")
        assert page.driver.execute_script("return scrollY") > 300 and in_view(page.find("alarms"))
        photograph(page, "scrolled")


def hung(page: Page) -> None:
    with serving(page, "--stdio", "--adapt", "inputs") as server:
        server.change = lambda counts, _: counts
        server.await_header("Learning")
        server.process.send_signal(signal.SIGSTOP)
        server.await_header("Server not answering")
        assert "UTC" in page.text("notice") and page.text("health-now") == "Unknown" and not page.find("freeze").is_enabled()
        photograph(page, "hung")
        server.process.send_signal(signal.SIGCONT)
        server.await_header("Learning")
        assert page.find("freeze").is_enabled() and not page.find("notice").is_displayed()


def controls(page: Page) -> None:
    with serving(page, "--stdio", "--adapt", "targets", "--checkpoint", "live.betz") as server:
        server.change = labelled
        until("the error", lambda: page.text("error-now") != "–")
        page.find("checkpoint").click()
        until("the confirmation", lambda: "saved as live.betz" in page.text("toast"))
        places = Select(page.find("rollback-to"))
        until("the place", lambda: re.fullmatch(r"\d+: yours, [\d:]{8} UTC, error [\d.]+", places.first_selected_option.text))
        places.select_by_index(len(places.options) - 1)
        page.find("rollback").click()
        until("the rollback to the start", lambda: re.search(r"Rolled back.*start", page.text("toast")))
        assert Select(page.find("guard")).first_selected_option.text == "learning"

        server.change = lambda counts, _: counts
        server.await_alarm("no_labels", "No target is arriving")
        assert not page.driver.find_elements("css selector", "#alarms button")
        server.change = lambda counts, _: [20 + 5 * count for count in counts]
        server.await_alarm("signal_burst", "far outside their range")
        until("the offer to accept", lambda: "Accept" in page.text("alarms"))
        page.require_clean(server.origin)


def through_redis(page: Page) -> None:
    import redis

    def add(to: redis.Redis, rows: list[Row], **trimming: object) -> None:
        for row in rows:
            to.xadd("in", {"samples": bytes(map(int, row[:-2]))}, **trimming)

    @contextlib.contextmanager
    def running() -> Iterator[redis.Redis]:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert any("eady to accept" in line for line in process.stdout)
                yield redis.Redis("127.0.0.1", port)
            finally:
                process.kill()

    def await_count(name: str, count: int) -> None:
        until(f"{count} {name}", lambda: json.loads(server.get("health"))["counters"][name] == count)

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with contextlib.ExitStack() as tool:
        with running() as client:
            add(client, ROWS[:30], maxlen=5, approximate=False)
            streams = "--input-stream", "in", "--output-stream", "out"
            server = tool.enter_context(serving(page, "--redis", f"127.0.0.1:{port}", *streams))
            for _ in range(3):
                client.xadd("in", {"counts": bytes(96)})
            server.await_alarm("bins_refused", "no field 'samples'")

            # A short stream loses nothing while it is read in time.
            for sent, row in enumerate(ROWS[:5], 1):
                add(client, [row], maxlen=1, approximate=False)
                await_count("bins", sent)
            with client.pipeline() as transaction:
                add(transaction, ROWS[5:10])
                transaction.config_set("maxmemory", 1).execute()
            server.await_alarm("redis_refuses", "OOM")
            client.config_set("maxmemory", 0)
            until("the replies", lambda: client.xlen("out") == 13)
        server.await_alarm("redis_down", "cannot be reached")

        with running() as client:
            until("the return", lambda: "Redis" not in page.text("alarms"))
            add(client, ROWS[10:20])
            await_count("bins", 20)
            await_count("trimmed_entries", 0)
            with client.pipeline() as transaction:
                add(transaction, ROWS[20:120], maxlen=30, approximate=False)
                transaction.execute()
            server.await_alarm("redis_trimmed", "70 are lost")
            await_count("bins", 50)


if __name__ == "__main__":
    TOOL = sys.argv[2]
    os.chdir(sys.argv[3])
    ROWS = [[float(cell) for cell in line.split(",")[1:]] for line in Path("data.csv").read_text().splitlines()[1:]]
    with browser() as opened:
        {"feed": feed, "unplugged": unplugged, "hung": hung, "controls": controls, "redis": through_redis}[sys.argv[1]](opened)
