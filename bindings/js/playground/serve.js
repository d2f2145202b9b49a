// Builds the playground as static files in site/, and serves them on this machine.
// The argument is a port. By default it is the first free one from 8000 on.

import { context } from "esbuild";
import { fileURLToPath } from "node:url";

const site = await context({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: ["index.html", "style.css", "src/main.ts"],
  entryNames: "[name]",
  loader: { ".html": "copy" },
  bundle: true,
  target: "es2022",
  outdir: "site",
});
await site.rebuild();

const wanted = process.argv[2] === undefined ? {} : { port: Number(process.argv[2]) };
const { port } = await site.serve({ host: "127.0.0.1", servedir: "site", ...wanted });
// esbuild serves from a process of its own, which could outlive this one.
process.once("SIGTERM", () => site.dispose());
console.log(`The playground is at http://127.0.0.1:${port}/ until you press Ctrl-C.`);
