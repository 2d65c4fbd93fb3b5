// Builds the .vsix: `npm run package -- [--server PROGRAM | --no-server] [--out FILE]`.
// By default it compiles a release build of railc and bundles it, for this platform.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { parseArgs } from "node:util";

const extension = path.dirname(import.meta.dirname);
const project = path.join(extension, "..", "..");
const { values: options } = parseArgs({
  options: { server: { type: "string" }, "no-server": { type: "boolean" }, out: { type: "string" } },
});

const bundled = path.join(extension, "server");
fs.rmSync(bundled, { recursive: true, force: true });
if (!options["no-server"]) {
  fs.cpSync(
    options.server ?? buildServer(),
    path.join(bundled, process.platform === "win32" ? "railc.exe" : "railc"),
    {
      dereference: true,
    },
  );
  const python = process.platform === "win32" ? "python" : "python3";
  const notices = execFileSync(python, [path.join(project, "scripts", "licences.py"), "notices"], {
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  fs.writeFileSync(path.join(bundled, "THIRD-PARTY-NOTICES.txt"), notices);
}
await buildExtension();
const licenses = ["LICENSE-MIT", "LICENSE-APACHE"].map((name) =>
  fs.readFileSync(path.join(project, name), "utf8"),
);
fs.writeFileSync(
  path.join(extension, "LICENSE.txt"),
  ["Use under either licence.", ...licenses].join("\n\n"),
);

await createVSIX({
  cwd: extension,
  packagePath: options.out,
  target: options["no-server"] ? undefined : `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});

/** @returns {string} the path of the program, wherever Cargo is set up to put it */
function buildServer() {
  const command = "build --release --locked -p railc --message-format json-render-diagnostics";
  const messages = execFileSync("cargo", command.split(" "), {
    cwd: project,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  return messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).executable)
    .findLast(Boolean);
}

/** Bundles the source into one file, next to the licences of the packages that went into it. */
async function buildExtension() {
  const { metafile } = await build({
    absWorkingDir: extension,
    entryPoints: ["src/extension.ts"],
    outdir: "dist",
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => file.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  const notices = [...new Set(packages)].map((folder) => {
    const files = fs.readdirSync(path.join(extension, folder)).filter((name) => /^licen[cs]e/i.test(name));
    const texts = files.map((name) => fs.readFileSync(path.join(extension, folder, name), "utf8"));
    return [path.basename(folder), ...texts].join("\n\n");
  });
  fs.writeFileSync(path.join(extension, "dist", "third-party-licenses.txt"), notices.join("\n\n"));
}
