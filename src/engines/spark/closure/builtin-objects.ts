import { types } from "node:util";

export function primitiveCode(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** How to make an object of a built-in kind, before its contents and its own properties go in. */
export interface Shell {
  readonly code: string;
  /** The prototype that `code` gives it. */
  readonly prototype: object;
}

function bufferCode(bytes: Uint8Array): string {
  return `new Uint8Array(Buffer.from("${Buffer.from(bytes).toString("base64")}", "base64")).buffer`;
}

export function shellOf(value: object): Shell {
  const make = (name: string, args = ""): Shell => ({
    code: `new ${name}(${args})`,
    prototype: Reflect.get(globalThis, name).prototype,
  });
  if (Array.isArray(value)) return make("Array", String(value.length));
  if (types.isMap(value)) return make("Map");
  if (types.isSet(value)) return make("Set");
  if (types.isDate(value)) return make("Date", String(value.getTime()));
  if (types.isRegExp(value)) return make("RegExp", `${primitiveCode(value.source)}, "${value.flags}"`);
  if (types.isArrayBuffer(value)) return { code: bufferCode(new Uint8Array(value)), prototype: ArrayBuffer.prototype };
  if (ArrayBuffer.isView(value)) {
    const bytes = bufferCode(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    if (Buffer.isBuffer(value)) return { code: `Buffer.from(${bytes})`, prototype: Buffer.prototype };
    return make(Reflect.get(value, Symbol.toStringTag), bytes);
  }

  return { code: "{}", prototype: Object.prototype };
}
