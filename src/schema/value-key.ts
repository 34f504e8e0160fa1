import { childTypes, type DataType, OPAQUE, type Row } from "./data-type.js";
import { isBytes, isDate, isMap, isPlainObject } from "./fields.js";
import { subMillisOf } from "./time.js";

// Keys for values that no column type describes.

/** The type of such values among the user's objects. Unlike other opaque values, they can be keys. */
export const OBJECT: DataType = /* @__PURE__ */ Object.assign({ comparable: true }, OPAQUE);

/** Whether values of the type can be compared for equality. */
export function isComparable(type: DataType): boolean {
  return type.kind === "opaque" ? "comparable" in type : childTypes(type).every(isComparable);
}

const identities = new WeakMap<WeakKey, number>();
let identified = 0;
const symbols = new Map<symbol, number>();

/** A primitive that is the same for two values exactly when they are equal. Null and `undefined` are. */
export function valueKey(value: unknown): unknown {
  if (typeof value === "string") return value.startsWith("\0") ? `\0${valueText(value)}` : value;
  if (value === null || value === undefined) return null;
  if (typeof value !== "object" && typeof value !== "function" && typeof value !== "symbol") return value;
  const json = jsonOf(value);
  return json === value ? `\0${valueText(value)}` : valueKey(json);
}

/** An instance with `toJSON` is compared by its result. */
function jsonOf(value: unknown): unknown {
  if (typeof value !== "object" || isPlainObject(value) || isDate(value) || isBytes(value)) return value;
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === "function" ? toJSON.call(value) : value;
}

/** Like `valueKey`, as text that stays unambiguous when several are joined by commas. */
export function valueText(given: unknown, ancestors: unknown[] = []): string {
  if (given === null || given === undefined) return "~";
  const value = jsonOf(given);
  if (value === null || value === undefined) return "~";
  if (typeof value === "string") return `${value.length}:${value}`;
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol") return `#${symbols.get(value) ?? symbols.set(value, ++identified).get(value)}`;
  if (typeof value === "function") return identityOf(value);
  if (typeof value !== "object") return String(value);
  if (isDate(value)) return `@${value.getTime()}.${subMillisOf(value)}`;
  if (isBytes(value)) return `<${value.join()}>`;
  if (ancestors.includes(given)) return `^${ancestors.indexOf(given)}`;
  ancestors.push(given);
  const text = containerText(value as object, (item) => valueText(item, ancestors));
  ancestors.pop();
  return text;
}

function containerText(value: object, text: (item: unknown) => string): string {
  if (Array.isArray(value)) return `[${Array.from(value, text)}]`;
  if (isMap(value)) return `M[${Array.from(value, text).sort()}]`;
  if (Object.prototype.toString.call(value) === "[object Set]")
    return `S[${Array.from(value as Set<unknown>, text).sort()}]`;
  const keys = Object.keys(value).sort();
  // Its state is private, so it is compared by identity.
  if (!isPlainObject(value) && (keys.length === 0 || hasPrivateFields(value.constructor))) return identityOf(value);
  let fields = "";
  for (const key of keys) {
    const item = (value as Row)[key];
    if (item !== null && item !== undefined) fields += `${key.length}:${key}=${text(item)},`;
  }
  return `{${fields}}`;
}

const privateClasses = new WeakMap<object, boolean>();

/** Only its source shows that a class has `#fields`. */
function hasPrivateFields(type: unknown): boolean {
  if (typeof type !== "function") return false;
  if (!privateClasses.has(type))
    privateClasses.set(type, /\bthis\.#/.test(String(type)) || hasPrivateFields(Object.getPrototypeOf(type)));
  return privateClasses.get(type) as boolean;
}

function identityOf(value: object): string {
  return `#${identities.get(value) ?? identities.set(value, ++identified).get(value)}`;
}
