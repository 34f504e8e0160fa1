// Changes to tsup's output that it has no option for.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

function rewrite(file: string, change: (text: string) => string): void {
  writeFileSync(`dist/${file}`, change(readFileSync(`dist/${file}`, "utf8")));
}

function canRequire(specifier: string): boolean {
  if (specifier.startsWith(".") || specifier.startsWith("node:")) return true;
  const [name] = specifier.match(/^(@[^/]+\/)?[^/]+/) as RegExpMatchArray;
  const { type, exports } = JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8"));
  return type !== "module" || JSON.stringify(exports ?? {}).includes('"require"');
}

// Jest refuses import() in CommonJS, so it stays only for packages that cannot be required.
for (const file of readdirSync("dist").filter((name) => name.endsWith(".cjs")))
  rewrite(file, (text) =>
    text.replace(/\bimport\('([^']+)'\)/g, (call, specifier: string) =>
      canRequire(specifier)
        ? `Promise.resolve().then(() => require('${specifier}')).then((m) => ({ ...m, default: m }))`
        : call,
    ),
  );

// fast-check is an optional peer, and the rest of rowcast/testing must compile without it.
for (const file of ["testing.d.ts", "testing.d.cts"])
  rewrite(file, (text) => text.replace(/^import .* from 'fast-check';$/m, "// @ts-ignore\n$&"));

// @noble/hashes is built into the chunks, as CommonJS cannot require it, and its licence must go with it.
copyFileSync("node_modules/@noble/hashes/LICENSE", "dist/noble-hashes.LICENSE");
