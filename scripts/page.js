// Builds what runs in a browser: the library as dist/browser.js, and the page as the one file dist/safeshar.html.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";

/** The one seam: the engine is the same code, with the platform's parts exchanged. */
const browserPlatform = {
  name: "browser-platform",
  setup(bundler) {
    bundler.onResolve({ filter: /\/platform\.js$/ }, ({ importer }) =>
      importer.includes("node_modules") ? undefined : { path: resolve("src/core/platform-browser.ts") },
    );
  },
};

/** esbuild fails on any import of Node's own modules, so none can slip in. */
async function bundle(entry, format, minify) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    minify,
    format,
    platform: "browser",
    target: "es2022",
    inject: ["scripts/buffer-global.js"],
    plugins: [browserPlatform],
    legalComments: "none",
    logLevel: "warning",
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([, { bytesInOutput }]) => bytesInOutput > 0,
  );
  return { text: outputFiles[0].text, inputs: inputs.map(([path]) => path) };
}

/** The licences of the bundled packages ask to travel with their code. */
function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [".", ...[...folders].sort()].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((each) => /^(licen[cs]e|copying)/i.test(each));
    return `${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : `Licence: ${license}`}`;
  });
  return notices.join("\n\n\n");
}

/** Inside a script element, these two would end it or change how it is read. They occur only in strings and patterns. */
function inert(script) {
  return script.replace(/<(?=\/script|!--)/gi, "\\x3c");
}

function hashOf(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

export async function buildPage({ minify, baseStyle }) {
  const [library, worker, main] = await Promise.all([
    bundle("src/browser.ts", "esm", minify),
    bundle("src/page/worker.ts", "iife", minify),
    bundle("src/page/main.ts", "iife", minify),
  ]);
  writeFileSync("dist/browser.js", `${library.text}/*!\n${licencesOf(library.inputs).replaceAll("*/", "* /")}\n*/\n`);

  const sheets = ["page", "result", "viewer"].map((name) => readFileSync(`src/page/${name}.css`, "utf8"));
  const style = baseStyle + sheets.join("");
  const script = inert(main.text);
  // The worker inherits this. Some decoders and digests are WebAssembly.
  const policy = `default-src 'none'; connect-src 'none'; script-src ${hashOf(script)} 'wasm-unsafe-eval'; worker-src blob:; style-src ${hashOf(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  const parts = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    style: `<style>${style}</style>`,
    licences: licencesOf([...worker.inputs, ...main.inputs])
      .replaceAll("&", "&amp;")
      .replaceAll("<", "&lt;"),
    scripts: `<script type="text/plain" id="worker">${inert(worker.text)}</script>\n<script>${script}</script>`,
  };
  const page = readFileSync("src/page/page.html", "utf8").replace(/<!-- (\w+) -->/g, (_, name) => parts[name]);
  writeFileSync("dist/safeshar.html", page);
}
