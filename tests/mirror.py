"""A server on loopback whose files stand in for those of `dimacs`."""

import hashlib
import shutil
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import tomli_w

from lstui.inputs import catalogue, download, known, manifests, resolve

FILES = {f"g{n}": f"p edge {n} 1\ne 1 2\n".encode() for n in range(3, 9)}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, Path(self.path).stem
        server.asked.append(name)
        server.times.append(time.monotonic())
        if self.path != f"{server.folder}{name}.stb":
            self.send_error(404)
            return
        fault, content = next(server.faults.get(name, iter(())), None), FILES[name]
        if isinstance(fault, int):
            self.send_error(fault)
        elif isinstance(fault, tuple):
            status, headers = fault
            self.send_response_only(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
        elif fault != "hang up":
            body = {"wrong": content.upper(), "long": content * 999}.get(fault, content)
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[:5] if fault == "drop" else body)

    def log_message(self, *arguments):
        pass


def forget_manifests():
    for module in (catalogue, known, manifests, resolve):
        for thing in vars(module).values():
            if hasattr(thing, "cache_clear"):
                thing.cache_clear()


def entry(name, content):
    file = {"bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}
    n = int(name[1:])
    facts = {"n": n, "m": 1, "alpha": n - 1, "alpha_source": "a", "graph_sha256": name}
    return {"name": name, **facts, "file": file, "published": {}}


@pytest.fixture
def server(tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.url, server.folder = f"http://127.0.0.1:{server.server_port}", "/deep/down/"
    server.asked, server.times, server.faults = [], [], {}
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    folder = shutil.copytree(Path(__file__).parents[1] / "instances", tmp_path / "pack/instances")
    manifest = {
        "description": "",
        "upstream": f"{server.url}/",
        "folder": "deep/down",
        "alpha_sources": {"a": "plain to see"},
        "instance": [entry(*item) for item in FILES.items()],
    }
    (folder / "dimacs.toml").write_text(tomli_w.dumps(manifest))
    monkeypatch.setattr(manifests, "shipped_folder", lambda name: folder)
    monkeypatch.setattr(download, "RETRY", download.RETRY.new(backoff_factor=0))
    monkeypatch.setenv("no_proxy", "*")
    forget_manifests()
    yield server
    server.shutdown()
    server.server_close()
    forget_manifests()
