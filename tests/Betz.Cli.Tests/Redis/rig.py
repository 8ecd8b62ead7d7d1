"""A Redis of the test's own, `betz serve` on it, and python3-redis as the client. Run as: rig.py betz.dll FOLDER SCENARIO."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import redis

TOOL = ["dotnet", sys.argv[1]]
os.chdir(sys.argv[2])
with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    PORT = probe.getsockname()[1]
PLAIN = ["serve", "m.betz", "--redis", f"127.0.0.1:{PORT}", "--input-stream", "in", "--output-stream", "out"]
NODE = ["-n", "decoder", "-i", "127.0.0.1", "-p", str(PORT)]


def table(path: str) -> np.ndarray:
    return np.loadtxt(path, np.float32, delimiter=",", skiprows=1)[:, 1:]


X, Y = np.hsplit(table("data.csv"), [24])
EXPECTED = table("decoded.csv")


@contextlib.contextmanager
def running_redis() -> Iterator[redis.Redis]:
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(PORT), "--unixsocket", "redis.sock", "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("eady to accept" in line for line in server.stdout)
            yield redis.Redis("127.0.0.1", PORT)
        finally:
            server.kill()


@contextlib.contextmanager
def serving(*arguments: str, last_words: str = "") -> Iterator[None]:
    # A shell that starts the tests in the background makes its children ignore SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*TOOL, *arguments], stderr=subprocess.PIPE, text=True) as tool:
        try:
            first = tool.stderr.readline()
            assert "ready" in first, first
            yield
            tool.send_signal(signal.SIGINT)
            assert tool.wait(20) == 0, tool.stderr.read()
            assert last_words in (said := tool.stderr.read()), said
        finally:
            tool.kill()


def refusal(*arguments: str) -> str:
    outcome = subprocess.run([*TOOL, *arguments], capture_output=True, text=True, timeout=30)
    assert outcome.returncode == 2, outcome.stderr
    return outcome.stderr


def replies(client: redis.Redis, count: int, stream: str = "out") -> list[dict[bytes, bytes]]:
    deadline = time.monotonic() + 30
    while client.xlen(stream) < count and time.monotonic() < deadline:
        time.sleep(0.01)
    assert client.xlen(stream) == count, client.xlen(stream)
    return [fields for _, fields in client.xrange(stream)]


def column(entries: list[dict[bytes, bytes]], field: bytes = b"samples", dtype: str = "f4") -> np.ndarray:
    return np.array([np.frombuffer(entry[field], dtype) for entry in entries])


def plain() -> None:
    with running_redis() as client:
        client.xadd("in", {"samples": bytes(24)})
        with serving(*PLAIN):
            for counts in X:
                client.xadd("in", {"samples": counts.astype("i1").tobytes()})
            np.testing.assert_array_equal(column(replies(client, len(X))), EXPECTED)


def looking_ahead() -> None:
    with running_redis() as client:
        with serving(*PLAIN, "--error-stream", "errors"), client.pipeline() as burst:
            for n, counts in enumerate(X):
                burst.xadd("in", {"samples": counts.astype("i1").tobytes(), "sync": n})
            ids = burst.xadd("in", {"the last entry": 1}).execute()
            replies(client, 1, "errors")
            assert client.xlen("out") < len(X)
        entries = replies(client, len(X))
    assert [(entry[b"id_in"], int(entry[b"sync"])) for entry in entries] == [(ids[n], n) for n in range(len(X))]
    np.testing.assert_array_equal(column(entries), EXPECTED)


def finer() -> None:
    with running_redis() as client, serving(*PLAIN, "--raw", "--bin", "25ms"):
        for n, counts in enumerate(X):
            for half in counts // 2, counts - counts // 2:
                client.xadd("in", {"samples": half.astype("i1").tobytes(), "trial": n, "waveforms": bytes(4000)})
        entries = replies(client, 2 * len(X))
    np.testing.assert_array_equal(column(entries), [[0, 0], *np.repeat(EXPECTED, 2, axis=0)[:-1]])
    assert all(int(entry[b"trial"]) == n // 2 and b"waveforms" not in entry for n, entry in enumerate(entries))


def labelled_by_another_node() -> None:
    parameters = {
        "model_path": "m.betz", "input_stream": "in", "output_stream": "out", "label_stream": "cue", "label_delay": "500ms",
        "adapt": "targets", "sync_key": "clocks", "time_key": "t", "n_features": 26, "excl_chans": [0, 5],
    }
    late = subprocess.check_output([*TOOL, "decode", "m.betz", "data.csv", "--adapt", "targets", "--label-delay", "500ms"])
    with running_redis() as client:
        client.xadd("supergraph_stream", {"data": json.dumps({"nodes": {"decoder": {"parameters": parameters}}})})
        with serving(*NODE, last_words="stale_labels 1"), client.pipeline() as backlog:
            backlog.xadd("cue", {"samples": bytes(8), "clocks": '{"nsp": -1}'}, id="1-0")
            for n, counts in enumerate(X):
                samples = np.insert(counts, [0, 4], 99).astype("i1").tobytes()
                backlog.xadd("in", {"samples": samples, "clocks": json.dumps({"nsp": 30 * n, "count": n})}, id=f"{n + 2}-0")
                clocks = json.dumps({"cue": 5, "nsp": 30 * n}, separators=(",", ":"))
                backlog.xadd("cue", {"samples": Y[n].tobytes(), "i": 0, "clocks": clocks}, id=f"{n + 1 if n < 50 else n + 10}-1")
            backlog.execute()
            entries = replies(client, len(X))
    np.testing.assert_array_equal(column(entries), table(late.decode().splitlines()))
    assert all(b"t" in entry and b"clocks" in entry and b"ts" not in entry for entry in entries)


def node() -> None:
    parameters = {
        "model_path": "m.betz", "input_stream": "in", "input_field": "counts", "input_dtype": "int16", "n_features": 24,
        "output_stream": "out", "output_field": "velocity", "output_dtype": "float64", "n_targets": 2, "adapt": "targets",
        "log": "INFO",
    }
    with running_redis() as client:
        for changes in {"n_features": 96}, {}:
            client.xadd("supergraph_stream", {"data": json.dumps({"nodes": {"decoder": {"parameters": parameters | changes}}})})
            assert not changes or "n_features is 96" in refusal(*NODE)
        with serving(*NODE, "-s", "redis.sock"):
            assert replies(client, 6, "decoder_state")[3] == {b"code": b"0", b"status": b"initialized"}
            start = time.monotonic_ns()
            client.xadd("in", {"samples": bytes(48)})
            for n, (counts, target) in enumerate(zip(X, Y)):
                entry = {"counts": counts.astype("i2").tobytes(), "i": np.uint64(n + 7).tobytes(), "sync": json.dumps({"n": n})}
                label = {"i": n + 7, "target": target.tobytes()}
                for fields in [entry, label] if n % 2 else [label | entry]:
                    client.xadd("in", fields)
            entries = replies(client, len(X))
            assert b"counts" in replies(client, 1, "decoder_errors")[0][b"error"]
        states = replies(client, 7, "decoder_state")
    assert b"n_features" in states[2][b"message"]
    assert [state[b"status"][5:] for state in states[1:3] + states[4:]] == b"STARTED FATAL_ERROR STARTED READY SHUTDOWN".split()
    np.testing.assert_array_equal(column(entries, b"velocity", "f8"), EXPECTED)
    for n, entry in enumerate(entries):
        i, i_in, ts = (int.from_bytes(entry[key], sys.byteorder) for key in (b"i", b"i_in", b"ts"))
        assert (i, i_in, json.loads(entry[b"sync"])) == (n, n + 7, {"n": n}) and start < ts < time.monotonic_ns()
    assert not Path("INFO").exists()


def labelled(n: int) -> dict[str, bytes]:
    return {"samples": X[n].tobytes(), "target": Y[n].tobytes()}


def rewarded() -> None:
    rewards = (Y > 0).astype("f4")
    lines = "\n".join(json.dumps({"counts": counts.tolist(), "reward": reward.tolist()}) for counts, reward in zip(X, rewards))
    piped = subprocess.check_output([*TOOL, "serve", "m.betz", "--stdio", "--adapt", "reward"], input=lines, text=True)
    answers = [json.loads(line) for line in piped.splitlines()]
    assert all(answer["learned"] for answer in answers)
    with running_redis() as client, serving(*PLAIN, "--adapt", "reward", "--reward-dtype", "uint8"):
        for n, (counts, reward) in enumerate(zip(X, rewards)):
            entry, label = {"samples": counts.astype("i1").tobytes()}, {"reward": reward.astype("u1").tobytes()}
            for fields in [entry, label] if n % 2 else [entry | label]:
                client.xadd("in", fields)
        np.testing.assert_array_equal(column(replies(client, len(X))), np.float32([answer["prediction"] for answer in answers]))


def pointed() -> None:
    teaching = ["--adapt", "cursor", "--workspace=-9,-9,9,9"]
    cursors = np.float32(np.sin(np.cumsum(Y, axis=0) / 50))
    goals = cursors + Y.clip(-3, 3)
    lines = "\n".join(
        json.dumps({"counts": counts.tolist(), "cursor": cursor.tolist(), "goal": goal.tolist()})
        for counts, cursor, goal in zip(X, cursors, goals))
    piped = subprocess.check_output([*TOOL, "serve", "m.betz", "--stdio", *teaching], input=lines, text=True)
    expected = np.float32([json.loads(line)["prediction"] for line in piped.splitlines()])
    assert (expected != EXPECTED).any()
    with running_redis() as client, serving(*PLAIN, *teaching):
        for counts, cursor, goal in zip(X, cursors, goals):
            client.xadd("in", {"samples": counts.astype("i1").tobytes(), "cursor": cursor.tobytes(), "goal": goal.tobytes()})
        np.testing.assert_array_equal(column(replies(client, len(X))), expected)


def bad_entries() -> None:
    changes = [
        {"samples": b""}, {"samples": bytes(95)}, {"samples": bytes(8 << 20)}, {"samples": (X[0] + np.inf).tobytes()},
        {"target": bytes(4)}, {"target": np.float32([np.inf, 0]).tobytes()}, {"reward": bytes(8)}, {"sync": bytes(1 << 20)},
    ]
    bad = [labelled(0) | change for change in changes] + [{"other": 1}, {"control": "explode"}]
    with running_redis() as client, serving(*PLAIN, "--input-dtype", "float32", "--adapt", "targets"):
        ids = []
        for n in range(len(X)):
            ids += [client.xadd("in", entry) for entry in bad] if n == 20 else []
            client.xadd("in", labelled(n))
        entries = replies(client, len(X) + len(bad))
    assert [entry[b"id_in"] for entry in entries if b"error" in entry] == ids
    np.testing.assert_array_equal(column([entry for entry in entries if b"error" not in entry]), EXPECTED)


def restart() -> None:
    entries = []
    with contextlib.ExitStack() as tool:
        for part in range(0, 100), range(100, len(X)):
            with running_redis() as client:
                if part.start == 0:
                    tool.enter_context(serving(*PLAIN, "--input-dtype", "float32", "--adapt", "targets"))
                for n in part:
                    client.xadd("in", labelled(n))
                entries += replies(client, len(part))
                while not any(peer["cmd"] == "xread" for peer in client.client_list()):
                    time.sleep(0.01)
            time.sleep(0.3)
    np.testing.assert_array_equal(column(entries), EXPECTED)


def full() -> None:
    def fill_after(part: range) -> None:
        refusals = client.info("errorstats").get("errorstat_OOM")
        with client.pipeline() as transaction:
            for n in part:
                transaction.xadd("in", labelled(n))
            transaction.config_set("maxmemory", 1).execute()
        deadline = time.monotonic() + 30
        while client.info("errorstats").get("errorstat_OOM") == refusals:
            assert time.monotonic() < deadline
            time.sleep(0.01)

    with running_redis() as client, serving(*PLAIN, "--input-dtype", "float32", "--adapt", "targets", last_words="stopped: 3."):
        fill_after(range(150))
        client.config_set("maxmemory", 0)
        entries = replies(client, 150)
        fill_after(range(150, 153))
    np.testing.assert_array_equal(column(entries), EXPECTED[:150])


def whole() -> None:
    with running_redis() as client, serving(*PLAIN), client.pipeline(transaction=False) as burst:
        for _ in range(101_000):
            burst.xadd("in", {"samples": bytes(24)})
        burst.execute()
        replies(client, 101_000)


def bounded() -> None:
    with running_redis() as client, serving(*PLAIN, "--max-entries", "10"):
        last = [client.xadd("in", {"samples": bytes(24)}) for _ in range(1000)][-1]
        deadline = time.monotonic() + 30
        while [fields[b"id_in"] for _, fields in client.xrevrange("out", count=1)] != [last]:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        assert 10 <= client.xlen("out") <= 110


def unusable() -> None:
    with running_redis() as client:
        client.set("out", "text")
        assert "WRONGTYPE" in refusal(*PLAIN)
    assert "cannot be reached" in refusal(*PLAIN)


globals()[sys.argv[3]]()
