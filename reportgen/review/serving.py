"""Serves the page of `view --watch`, to this machine alone."""

import json
import secrets
import socketserver
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from threading import Thread
from typing import Any

from reportgen.problems import InputError
from reportgen.review.document import Review

_LOOPBACK = "127.0.0.1"


class LivePage(socketserver.ThreadingTCPServer):
    """A server of the last good page, and of what is wrong with the inputs now."""

    daemon_threads = True

    def __init__(self, title: str) -> None:
        super().__init__((_LOOPBACK, 0), _Handler)
        self.host = f"{_LOOPBACK}:{self.server_address[1]}"
        # Other users of the machine can reach the port, but cannot guess this.
        self.path = f"/{secrets.token_urlsafe(24)}/"
        self.version = 0
        self.page = Review(title).as_html(self.version)
        self.report([])

    @property
    def address(self) -> str:
        return f"http://{self.host}{self.path}"

    def show(self, review: Review) -> None:
        self.version += 1
        self.page = review.as_html(self.version)
        self.report([])

    def report(self, errors: Sequence[str]) -> None:
        self.state = json.dumps({"version": self.version, "errors": list(errors)}).encode()


class _Handler(BaseHTTPRequestHandler):
    """Answers with the page or its state, at their own addresses and no other."""

    server: LivePage
    timeout = 30

    def handle(self) -> None:
        with suppress(ConnectionError):  # the browser has left
            super().handle()

    def do_GET(self) -> None:
        live = self.server
        # A web site can point a name of its own at this address, but cannot send this Host.
        if self.headers.get("Host") != live.host:
            self.send_error(HTTPStatus.FORBIDDEN)
        elif secrets.compare_digest(self.path.encode(), live.path.encode()):
            self._send(live.page, "text/html; charset=utf-8")
        elif secrets.compare_digest(self.path.encode(), f"{live.path}state".encode()):
            self._send(live.state, "application/json")
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def _send(self, body: bytes, kind: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("X-Frame-Options", "DENY")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal is for the filing's own messages."""


@contextmanager
def serving(title: str) -> Iterator[LivePage]:
    try:
        live = LivePage(title)
    except OSError as error:
        cause = f"no port of {_LOOPBACK} can be opened ({error.strerror}). Leave out --watch."
        raise InputError.at("--watch", cause) from None
    with live:
        Thread(target=live.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield live
        finally:
            live.shutdown()
