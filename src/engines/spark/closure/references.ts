import { types } from "node:util";
import { isObject } from "./builtins.js";
import type { Mention } from "./free-names.js";
import { refusal, type Trail } from "./refusal.js";

const IN_PLACE = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|delete|clear|set([A-Z]\w+)?)$/;

function isContainer(value: unknown): boolean {
  return Array.isArray(value) || [types.isMap, types.isSet, types.isDate, types.isTypedArray].some((is) => is(value));
}

/** Refuses a reference that mutates the variable or what it holds: each executor would change a copy of its own. */
export function refuseChange({ name, path, use }: Mention, value: unknown, from: Trail): void {
  if (use === "read") return;
  const last = path.at(-1) ?? "";
  const owner = path.slice(0, -1).reduce((at, key) => (isObject(at) ? Reflect.get(at, key) : undefined), value);
  const changes = use === "write" ? !types.isRegExp(owner) : isContainer(owner) && IN_PLACE.test(last);
  if (!changes) return;
  throw refusal(
    { step: [name, ...path].join("."), from },
    use === "write" ? "it assigns to" : "changes a captured value",
    "Each executor would change only its own copy. Return the value in the rows, or use count(), agg(), " +
      "dropDuplicates() or foreach(); state for one partition can be declared inside mapPartitions.",
  );
}

function isModule(value: object): boolean {
  return Reflect.get(value, Symbol.toStringTag) === "Module" || Object.hasOwn(value, "__esModule");
}

/** Whether the reference behaves the same if its first property is detached from `owner`. */
function standsAlone(owner: object, { path, use }: Mention): boolean {
  if (path.length === 0) return false;
  if (isModule(owner)) return true;
  if (types.isProxy(owner)) return false;
  const property = Object.getOwnPropertyDescriptor(owner, path[0]);
  // A bundler re-exports through getters that are arrow functions. Any other getter must run on the executor.
  if (!property || (property.get && !String(property.get).startsWith("("))) return false;
  const member: unknown = Reflect.get(owner, path[0]);
  if (use !== "call" || path.length > 1 || typeof member !== "function") return true;
  return !/\b(this|super)\b|\.#|\[native code\]/.test(Function.prototype.toString.call(member));
}

/**
 * The referenced properties of `value`, each with its references. Undefined if the whole value is needed. Thus
 * `config.rate` can be sent although `config` also holds a socket, and one import without its whole module.
 */
export function neededParts(value: object, mentions: readonly Mention[]): Map<string, Mention[]> | undefined {
  if (!mentions.every((mention) => standsAlone(value, mention))) return undefined;
  const parts = new Map<string, Mention[]>();
  for (const mention of mentions) {
    const [key, ...path] = mention.path;
    parts.set(key, [...(parts.get(key) ?? []), { ...mention, path }]);
  }
  return parts;
}
