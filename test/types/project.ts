// A user's project in a temporary folder, with the built package installed in it.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
if (!existsSync(join(ROOT, "dist"))) throw new Error("The type tests check the built package: run npm run build.");
const rowcast = createRequire(import.meta.url)(join(ROOT, "dist", "index.cjs"));

/** The packages that hold TypeScript 5.9 and the newest release. */
export const COMPILERS = ["typescript", "typescript-next"];

export const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: "es2022",
  module: "nodenext",
  // Reading the DOM's declarations would take longer than most of the checks.
  lib: ["es2022"],
  types: [],
};

/** The first line of a generated file. */
export const IMPORTS = [
  `import { ${Object.keys(rowcast)} } from "rowcast";`,
  `import { Order, files, mixed, orders, products } from "./fixtures.js";`,
  `import { type Day, type Money, rows } from "./rows.js";`,
].join(" ");

export interface Diagnostic {
  file: string;
  line: number;
  /** All that tsc printed for it. */
  text: string;
}

export function createProject() {
  const folder = mkdtempSync(join(tmpdir(), "rowcast-types-"));
  const install = (from: string, to: string) => cpSync(join(ROOT, from), join(folder, to), { recursive: true });
  for (const part of ["package.json", "dist"]) install(part, join("node_modules", "rowcast", part));
  for (const name of ["ts-toolbelt", "zod", "valibot", "arktype"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name), "junction");
  for (const part of ["fixtures.ts", "rows.ts", "valid"]) install(join("test", "types", part), part);
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  write("package.json", '{ "type": "module" }');

  return {
    folder,
    write,
    remove: () => rmSync(folder, { recursive: true }),
    compile(compiler: string, files: string[], options = {}) {
      write("tsconfig.json", JSON.stringify({ compilerOptions: { ...OPTIONS, ...options }, files }));
      const tsc = join(ROOT, "node_modules", compiler, "bin", "tsc");
      const flags = ["--pretty", "false", "--extendedDiagnostics"];
      const { stdout, stderr } = spawnSync(process.execPath, [tsc, ...flags], { cwd: folder, encoding: "utf8" });
      const instantiations = Number(/^Instantiations:\s+(\d+)/m.exec(stdout)?.[1]);
      // A syntax error stops the compiler before it checks any type.
      if (!instantiations) throw new Error(`tsc checked nothing:\n${stdout}${stderr}`);
      const errors = stdout
        .split(/\r?\n(?=\S)/)
        .filter((text) => text.includes("error TS"))
        .map((text): Diagnostic => {
          const [, file = "", line] = /^(.*?)\((\d+),/.exec(text) ?? [];
          return { file, line: Number(line), text };
        });
      return { errors, instantiations };
    },
  };
}
