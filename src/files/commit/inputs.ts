import { RowcastError } from "../../errors/error.js";
import type { FileSource, Plan, ScanNode } from "../../plan/nodes.js";
import { allNodes } from "../../plan/traverse.js";
import type { DataType, Field } from "../../schema/data-type.js";
import { listFiles } from "../listing.js";
import { storeFor } from "../store/index.js";

type Describe = (source: FileSource) => Promise<readonly Field[]>;

/**
 * The files that a plan reads and that overwriting `path` would erase. With `describe`, it refuses to go on
 * if they have columns which the plan's schema leaves out.
 */
export async function inputsUnder(path: string, plan: Plan, describe: Describe | undefined): Promise<Set<string>> {
  const store = storeFor(path);
  const output = await store.resolve(path);
  const inside = store.join(output, "x").slice(0, -1);
  const erased = new Set<string>();
  if (!(await store.stat(output))) return erased;
  for (const scan of allNodes(plan)) {
    if (scan.kind !== "scan") continue;
    const paths: string[] = [];
    for (const path of scan.source.paths) {
      // An input that this machine cannot list is not under the output. The engine reports it if it is missing.
      const files = (await listFiles([path]).catch(() => [])).filter(
        (file) => file.path === output || file.path.startsWith(inside),
      );
      for (const file of files) erased.add(file.path);
      if (files.length > 0) paths.push(path);
    }
    if (describe && scan.declared && paths.length > 0) {
      requireAllDeclared(
        scan,
        await describe({ ...scan.source, paths, options: { ...scan.source.options, rejects: undefined } }),
        output,
      );
    }
  }
  return erased;
}

export function requireAllDeclared({ fields, source }: ScanNode, stored: readonly Field[], output: string): void {
  const lost =
    source.options.header === false
      ? stored.slice(fields.length).map(({ name }) => name)
      : undeclared(stored, fields, "");
  if (lost.length === 0) return;
  const message = `Overwriting ${output} would erase ${lost.map((name) => `"${name}"`).join(", ")}, which the schema leaves out. Declare them, or pass dropUndeclared: true.`;
  throw new RowcastError("UNDECLARED_COLUMNS", message, { column: lost[0], file: output });
}

function undeclared(stored: readonly Field[], declared: readonly Field[], prefix: string): string[] {
  const key = (name: string): string => name.trim().toLowerCase();
  return stored.flatMap(({ name, type }) => {
    const match = declared.find((field) => key(field.name) === key(name));
    if (!match) return [prefix + name];
    const [held, known] = [structWithin(type), structWithin(match.type)];
    return held && known ? undeclared(held, known, `${prefix}${name}.`) : [];
  });
}

function structWithin(type: DataType): readonly Field[] | undefined {
  if (type.kind === "array") return structWithin(type.element);
  if (type.kind === "map") return structWithin(type.value);
  return type.kind === "struct" ? type.fields : undefined;
}
