import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";

/** The values that every Node process has, which are referenced by name rather than serialised. */
export interface Builtins {
  readonly globalNames: ReadonlySet<string>;
  /** The code that gives each value on an executor. */
  readonly code: ReadonlyMap<unknown, string>;
  /** The module of each value that would act on the executor's machine rather than this one. */
  readonly machineBound: ReadonlyMap<unknown, string>;
}

const NODE_GLOBALS = `Buffer URL URLSearchParams TextEncoder TextDecoder structuredClone atob btoa crypto performance
  process global queueMicrotask setTimeout clearTimeout`.split(/\s+/);
const PORTABLE_MODULES = "assert buffer crypto path querystring string_decoder url util zlib".split(" ");
const MACHINE_MODULES = "child_process dgram dns events fs fs/promises http https net os stream tls".split(" ");

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** Calls `visit` for the value, and for the data properties below it down to `depth`. */
function walk(value: unknown, code: string, depth: number, visit: (value: unknown, code: string) => void): void {
  if (!isObject(value) && typeof value !== "symbol") return;
  visit(value, code);
  if (depth === 0) return;
  for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
    walk(property.value, `${code}[${JSON.stringify(name)}]`, depth - 1, visit);
  }
}

function survey(): Builtins {
  const load = createRequire(process.execPath);
  const globalNames = new Set([...runInNewContext("Object.getOwnPropertyNames(globalThis)"), ...NODE_GLOBALS]);
  const code = new Map<unknown, string>();
  const name = (value: unknown, text: string): void => void (code.has(value) || code.set(value, text));
  // Shallow first: the shortest route to a value is the one that every version of Node has.
  for (const depth of [0, 1, 2]) {
    for (const global of globalNames) {
      const hostsUserData = global === "globalThis" || global === "global" || global === "process";
      walk(Reflect.get(globalThis, global), `globalThis.${global}`, hostsUserData ? 0 : depth, name);
    }
    for (const module of PORTABLE_MODULES) walk(load(`node:${module}`), `require("node:${module}")`, depth, name);
  }
  const machineBound = new Map<unknown, string>();
  for (const module of MACHINE_MODULES) {
    walk(load(`node:${module}`), module, 1, (value) => {
      const exported = typeof value === "function" || value === load(`node:${module}`);
      if (exported && !code.has(value) && !machineBound.has(value)) machineBound.set(value, `node:${module}`);
    });
  }
  return { globalNames, code, machineBound };
}

let surveyed: Builtins | undefined;

export function builtins(): Builtins {
  surveyed ??= survey();
  return surveyed;
}
