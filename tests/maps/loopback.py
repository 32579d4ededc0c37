"""A web server on loopback that gives one scripted reply and records what it was asked."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from uuid import uuid4


@contextmanager
def serving(body, status=200, headers=None, hang=False):
    requests = []
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(SimpleNamespace(path=self.path, agent=self.headers["User-Agent"], at=time.monotonic()))
            if hang:
                over.wait()
            with suppress(ConnectionError):
                self.send_response(status)
                for name, value in (headers or {}).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            # The clients remember things by URL, and a port can come round again.
            yield SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}/{uuid4().hex}", requests=requests)
        finally:
            over.set()
            server.shutdown()
