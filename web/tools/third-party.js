// Makes assets/third_party from the versions that package.json pins. With --check it writes nothing, and fails if
// what is committed differs. To move to a new version: npm install --save-dev NAME@VERSION && npm run third-party

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const folder = "assets/third_party";
const font = "@fontsource-variable/inter";

/** Bundles an entry point, and names the packages that went into it. */
async function bundle(entry) {
  const options = { bundle: true, minify: true, format: "esm", target: "es2022", write: false, metafile: true };
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry] });
  const packages = Object.keys(metafile.inputs).flatMap(
    (input) => input.match(/(?<=node_modules\/)(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  return { code: outputFiles[0].contents, packages };
}

function licence(name) {
  const { version } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
  return `==== ${name} ${version} ====\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim()}\n`;
}

const cytoscape = await bundle("node_modules/cytoscape/dist/cytoscape.esm.mjs");
const codemirror = await bundle("tools/editor-entry.js");
const packages = [...new Set([...cytoscape.packages, ...codemirror.packages, font])].sort();

// The .d.ts files lend each bundle the types of its source, and keep tsc from reading the bundle itself.
const files = {
  "cytoscape.js": cytoscape.code,
  "cytoscape.d.ts": 'export { default } from "cytoscape";\n',
  "codemirror.js": codemirror.code,
  "codemirror.d.ts": 'export * from "../../tools/editor-entry.js";\n',
  "inter-latin.woff2": readFileSync(`node_modules/${font}/files/inter-latin-wght-normal.woff2`),
  "inter-latin-ext.woff2": readFileSync(`node_modules/${font}/files/inter-latin-ext-wght-normal.woff2`),
  "LICENSES.txt": packages.map(licence).join("\n"),
};

if (process.argv.includes("--check")) {
  const present = readdirSync(folder);
  const fresh = (name) =>
    name in files && present.includes(name) && readFileSync(`${folder}/${name}`).equals(Buffer.from(files[name]));
  const stale = [...new Set([...present, ...Object.keys(files)])].filter((name) => !fresh(name));
  if (stale.length > 0) {
    console.error(`${folder} differs from the pinned versions in ${stale.join(", ")}; run: npm run third-party`);
    process.exit(1);
  }
} else {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, contents] of Object.entries(files)) writeFileSync(`${folder}/${name}`, contents);
}
