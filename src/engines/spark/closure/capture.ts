import { types } from "node:util";
import { primitiveCode, shellOf } from "./builtin-objects.js";
import { builtins, isObject } from "./builtins.js";
import { type Mention, type Parsers, parseFunction } from "./free-names.js";
import type { Inspector } from "./inspect.js";
import { neededParts, refuseChange } from "./references.js";
import { PLAIN_DATA, refusal, type Trail } from "./refusal.js";

/** The one name that the generated code adds to the scope of a user's function. */
const TABLE = "$rowcast$";
const FUNCTION_BUILTINS: readonly PropertyKey[] = ["length", "prototype", "arguments", "caller"];

const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/** Writes the code that rebuilds functions in another process, with all that they capture, shared and cyclic too. */
export class Capture {
  readonly #statements: string[] = [`const ${TABLE} = [];`];
  readonly #known = new Map<unknown, string>();
  readonly #publicPrototypes = new Set<unknown>([Object.prototype, null]);
  #slots = 0;

  constructor(
    private readonly inspector: Inspector,
    private readonly parsers: Parsers,
  ) {}

  /** Statements that must run before the expressions that `add` gave are evaluated. */
  get code(): string {
    return this.#statements.join("\n");
  }

  /** An expression for the value. It throws CLOSURE_NOT_SHIPPABLE where a copy would not behave the same. */
  add(value: unknown, trail: Trail): string {
    if (!isObject(value) && typeof value !== "symbol") return primitiveCode(value);
    const known = this.#known.get(value) ?? builtins().code.get(value);
    if (known !== undefined) return known;
    if (typeof value === "symbol") {
      const maker = Symbol.keyFor(value) === undefined ? "Symbol" : "Symbol.for";
      return this.#define(value, `${maker}(${primitiveCode(value.description)})`);
    }
    if (types.isProxy(value)) throw refusal(trail, "is a Proxy", PLAIN_DATA);
    this.#refuseMachineBound(value, trail, "belongs to");
    return typeof value === "function" ? this.#function(value, trail) : this.#object(value, trail);
  }

  #refuseMachineBound(value: unknown, trail: Trail, relation: string): void {
    const module = builtins().machineBound.get(value);
    if (module) throw refusal(trail, `${relation} the native module ${module}, and so to this machine`, PLAIN_DATA);
  }

  #slot(code: string): string {
    const name = `${TABLE}[${this.#slots++}]`;
    this.#statements.push(`${name} = ${code};`);
    return name;
  }

  #define(value: unknown, code: string): string {
    const name = this.#slot(code);
    this.#known.set(value, name);
    return name;
  }

  #object(value: object, trail: Trail): string {
    const maker: unknown = Object.getOwnPropertyDescriptor(value, "constructor")?.value;
    if (typeof maker === "function" && maker.prototype === value) return `${this.add(maker, trail)}.prototype`;
    const shell = shellOf(value);
    const prototype: object | null = Object.getPrototypeOf(value);
    const name = this.#define(value, shell.code);
    if (prototype !== shell.prototype) {
      this.#refuseHiddenState(value, shell.prototype, trail);
      this.#statements.push(`Object.setPrototypeOf(${name}, ${this.add(prototype, trail)});`);
    }
    const inside = { step: ".<entry>", from: trail };
    if (types.isMap(value)) {
      const entries = Array.from(value, (entry) => `[${entry.map((part) => this.add(part, inside))}]`);
      this.#statements.push(`for (const [key, value] of [${entries}]) Map.prototype.set.call(${name}, key, value);`);
    } else if (types.isSet(value)) {
      const items = Array.from(value, (item) => this.add(item, inside));
      this.#statements.push(`for (const item of [${items}]) Set.prototype.add.call(${name}, item);`);
    }
    if (!ArrayBuffer.isView(value)) this.#properties(value, name, trail, () => false);
    return name;
  }

  /** An instance can be copied only if its properties, and the contents of its built-in base, are all its state. */
  #refuseHiddenState(value: object, shellPrototype: object, trail: Trail): void {
    const prototype: object | null = Object.getPrototypeOf(value);
    if (this.#publicPrototypes.has(prototype)) return;
    const kind = `is an instance of ${value.constructor?.name || Reflect.get(value, Symbol.toStringTag)}`;
    for (let at = prototype; at && at !== shellPrototype && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
      this.#refuseMachineBound(at.constructor, trail, `${kind}, which belongs to`);
      if (builtins().code.has(at)) throw refusal(trail, `${kind}, whose state cannot be read`, PLAIN_DATA);
    }
    if (this.inspector.internalsOf(value).hasPrivateFields) {
      throw refusal(trail, `${kind}, which has #private fields`, PLAIN_DATA);
    }
    this.#publicPrototypes.add(prototype);
  }

  #properties(
    owner: object,
    name: string,
    from: Trail,
    skip: (key: string | symbol, property: PropertyDescriptor) => boolean,
  ): void {
    const bare = Array.isArray(owner) || Object.getPrototypeOf(owner) === Object.prototype;
    // Ordinary properties are assigned in batches, which keeps a large table short. The order of keys is kept.
    let batch: string[] = [];
    const flush = (): void => {
      if (batch.length > 0) this.#statements.push(`Object.assign(${name}, {${batch}});`);
      batch = [];
    };
    for (const key of Reflect.ownKeys(owner)) {
      const property = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
      if (skip(key, property) || (key === "length" && Array.isArray(owner))) continue;
      const trail = { step: `.${String(key)}`, from };
      if (bare && typeof key === "string" && key !== "__proto__" && property.enumerable && "value" in property) {
        batch.push(`${primitiveCode(key)}: ${this.add(property.value, trail)}`);
        continue;
      }
      flush();
      const parts = Object.entries(property).map(([part, value]) => `${part}: ${this.add(value, trail)}`);
      this.#statements.push(`Object.defineProperty(${name}, ${this.add(key, trail)}, {${parts}});`);
    }
    flush();
  }

  #function(fn: object, trail: Trail): string {
    const { scopes, bound } = this.inspector.internalsOf(fn);
    if (bound) {
      const [target, ...args] = [bound.target, bound.self, ...bound.args].map((part) => this.add(part, trail));
      return this.#known.get(fn) ?? this.#define(fn, `${target}.bind(${args})`);
    }
    const source = sourceOf(fn);
    if (/\{\s*\[native code\]\s*\}$/.test(source)) throw refusal(trail, "is native code", PLAIN_DATA);
    const { code, isClass, mentions } = parseFunction(this.parsers, source, trail);
    const variables = this.#variables(mentions, scopes, trail);
    const names = [...variables.keys()];
    const values = (needed: (mention: Mention) => boolean): string[] =>
      names.map((name) => {
        const own = mentions.filter((mention) => mention.name === name);
        return own.some(needed) ? this.#part(variables.get(name), own, { step: name, from: trail }) : "undefined";
      });
    // The function exists before its variables get their values, so that they may refer back to it.
    const eager = values((mention) => mention.eager);
    if (this.#known.has(fn)) return this.#known.get(fn) as string;
    const strict = Object.hasOwn(fn, "caller") ? "" : '"use strict";';
    const link = `(${TABLE}) => { [${names}] = ${TABLE}; }`;
    const pair = this.#slot(`((${names}) => { ${strict} return [(${code}\n), ${link}]; })(${eager})`);
    const name = this.#define(fn, `${pair}[0]`);
    const { prototype } = fn as { prototype?: object };
    if (prototype) this.#known.set(prototype, `${name}.prototype`);
    this.#statements.push(`${pair}[1]([${values(() => true)}]);`);

    const inSource = ({ value, get, set }: PropertyDescriptor): boolean =>
      isClass && typeof (value ?? get ?? set) === "function" && source.includes(sourceOf(value ?? get ?? set));
    this.#properties(fn, name, trail, (key, property) => FUNCTION_BUILTINS.includes(key) || inSource(property));
    if (isObject(prototype) && !types.isGeneratorFunction(fn)) {
      const parent: unknown = Object.getPrototypeOf(prototype);
      if (!isClass && parent !== Object.prototype) {
        this.#statements.push(`Object.setPrototypeOf(${name}.prototype, ${this.add(parent, trail)});`);
      }
      this.#properties(prototype, `${name}.prototype`, trail, (key, own) => key === "constructor" || inSource(own));
    }
    return name;
  }

  /** The value of each free variable, except built-ins and undefined names. */
  #variables(mentions: readonly Mention[], scopes: readonly object[], from: Trail): Map<string, unknown> {
    const variables = new Map<string, unknown>();
    const { globalNames } = builtins();
    for (const mention of mentions) {
      const { name, path } = mention;
      const scope = scopes.find((candidate) => Object.hasOwn(candidate, name)) ?? globalThis;
      const value: unknown = Reflect.get(scope, name);
      refuseChange(mention, value, from);
      const isLocalState =
        (value === process && path[0] === "env") ||
        (value === globalThis && path.length > 0 && path[0] in globalThis && !globalNames.has(path[0]));
      if (isLocalState) {
        const trail = { step: [name, ...path].join("."), from };
        throw refusal(trail, "an executor does not share", "Read it into a constant outside the function.");
      }
      if (name === "require") throw refusal(from, "calls require()", "Import at the top of the file.");
      if (scope !== globalThis || (name in globalThis && !globalNames.has(name))) variables.set(name, value);
    }
    return variables;
  }

  /** An expression for only those parts of the value that are referenced. */
  #part(value: unknown, mentions: readonly Mention[], from: Trail): string {
    const parts = isObject(value) && !builtins().code.has(value) && neededParts(value, mentions);
    if (!parts) return this.add(value, from);
    const entries = Array.from(parts, ([key, inner]) => {
      const code = this.#part(Reflect.get(value, key), inner, { step: `.${key}`, from });
      return `[${primitiveCode(key)}]: ${code}`;
    });
    return `{${entries}}`;
  }
}
