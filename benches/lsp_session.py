"""A small LSP client that drives `pqe lsp` with an empty cache, in a given workspace or a scratch one."""

import json
import os
import queue
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]
PATIENCE = 600


class Session:
    def __init__(self, pqe: Path, folder: Path | None = None, **settings: int) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        scratch = self._scratch.name
        self.folder = folder or Path(scratch)
        env = os.environ | {"XDG_CACHE_HOME": f"{scratch}/.cache", "PQE_SOCKET_DIR": f"{scratch}/.sockets"}
        pipe = subprocess.PIPE
        self.server = subprocess.Popen([pqe, "lsp"], env=env, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self._messages: queue.Queue[Json] = queue.Queue()
        self._latest: dict[tuple[str, str], Json] = {}
        self._versions: dict[str, int] = {}
        self._asked = self._answered = 0
        threading.Thread(target=self._read, daemon=True).start()
        capabilities = {"experimental": {"pqeStatus": True}}
        root = self.folder.as_uri()
        self.request("initialize", {"rootUri": root, "capabilities": capabilities, "initializationOptions": settings})
        self._send({"method": "initialized", "params": {}})

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        assert self.server.stdin
        self.server.stdin.close()
        self.server.wait(PATIENCE)
        self._scratch.cleanup()

    def uri(self, name: str) -> str:
        return (self.folder / name).as_uri()

    def set_text(self, name: str, text: str) -> None:
        """Opens the file, or replaces its text without saving."""
        version = self._versions[name] = self._versions.get(name, -1) + 1
        document = {"uri": self.uri(name), "version": version}
        if version == 0:
            (self.folder / name).write_text(text)
            opened = document | {"languageId": "verilog", "text": text}
            self._send({"method": "textDocument/didOpen", "params": {"textDocument": opened}})
        else:
            params = {"textDocument": document, "contentChanges": [{"text": text}]}
            self._send({"method": "textDocument/didChange", "params": params})

    def close(self, name: str) -> None:
        self._send({"method": "textDocument/didClose", "params": {"textDocument": {"uri": self.uri(name)}}})

    def request(self, method: str, params: Json) -> float:
        self._asked += 1
        start = time.perf_counter()
        self._send({"id": self._asked, "method": method, "params": params})
        self.wait(lambda: self._answered == self._asked)
        return time.perf_counter() - start

    def state(self, name: str) -> str:
        status = self._latest.get(("pqe/status", self.uri(name)), {})
        return str(status["state"]) if status.get("version") == self._versions[name] else "checking"

    def diagnostics(self, name: str) -> list[Json]:
        page = self._latest.get(("textDocument/publishDiagnostics", self.uri(name)), {})
        return list(page.get("diagnostics", []))

    def warnings(self, name: str) -> list[Json]:
        return [shown for shown in self.diagnostics(name) if shown["severity"] == 2]

    def cpu_seconds(self) -> float:
        """Of the server, and of the children that it has waited for."""
        fields = Path(f"/proc/{self.server.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return sum(int(ticks) for ticks in fields[11:15]) / os.sysconf("SC_CLK_TCK")

    def wait(self, holds: Callable[[], object]) -> float:
        """Returns the seconds that it took."""
        start = time.perf_counter()
        while not holds():
            message = self._messages.get(timeout=PATIENCE)
            if "method" in message:
                self._latest[message["method"], message["params"].get("uri")] = message["params"]
            else:
                self._answered = message["id"]
        return time.perf_counter() - start

    def settle(self, name: str) -> None:
        self.wait(lambda: self.state(name) == "idle")

    def _send(self, message: Json) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def _read(self) -> None:
        assert self.server.stdout
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            self._messages.put(json.loads(self.server.stdout.read(int(header.split()[1]))))
