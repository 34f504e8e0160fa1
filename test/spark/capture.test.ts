import { createHash } from "node:crypto";
import fs, { readFileSync } from "node:fs";
import { Socket } from "node:net";
import path from "node:path";
import { copy, Seq } from "rowcast";
import { beforeAll, describe, expect, test } from "vitest";
import { capture, runElsewhere } from "./worker.js";

const RATE = 1.2;
const rates = new Map([[3, { eur: 0.9 }]]);
const since = new Date("2024-01-01T00:00:00Z");
const odd = {
  zero: -0,
  nan: Number.NaN,
  big: 2n ** 70n,
  none: undefined,
  text: '"`${x}\u2028\ud800',
  bytes: Buffer.of(1),
};
const ring: { next?: unknown; size: number } = { size: 1 };
ring.next = ring;
const alias = { first: rates, second: rates };
const pattern = /^\d+$/giu;
const tag = Symbol("tag");
const tagged = { [tag]: 1, [Symbol.for("shared")]: 2, ["__proto__"]: 3 };
const isEven = (n: number): boolean => n === 0 || isOdd(n - 1);
const isOdd = (n: number): boolean => n !== 0 && isEven(n - 1);
const times = (factor: number) => (n: number) => n * factor;
const [twice, thrice] = [times(2), times(3)];
const { max } = Math;
const config = { limit: 7, socket: new Socket(), helpers: { plusOne: (n: number) => n + 1 } };
const tax = {
  rate: 0.5,
  get percent() {
    return this.rate * 100;
  },
  of(n: number) {
    return n * this.rate;
  },
  *[Symbol.iterator]() {
    yield this.rate;
  },
};
const boundTax = tax.of.bind({ rate: 2 });

class Amount {
  static unit = "cent";
  constructor(readonly cents: number) {}
  text() {
    return `${this.cents} ${Amount.unit}`;
  }
}
class Price extends Amount {
  static readonly free = new Price(0);
  override text() {
    return `price: ${super.text()} at ${RATE}`;
  }
}
Amount.unit = "ct";
const listPrice = new Price(5);
class Secret {
  #value = 4;
  reveal() {
    return this.#value;
  }
}

const faithful: Record<string, (n: number) => unknown> = {
  "constants, Maps and Dates": (n) => [n * RATE, rates.get(n)?.eur, since],
  "values that JSON would damage": () => odd,
  "cycles and shared identity": () => [ring.next === ring, alias.first === alias.second, alias.first === rates],
  "a regular expression, whose lastIndex may be reset": (n) => {
    pattern.lastIndex = 0;
    return pattern.test(`${n}`);
  },
  "symbol keys, and a key named __proto__": () => [
    tagged[tag],
    Object.keys(tagged),
    Reflect.get(tagged, Symbol.for("shared")),
  ],
  "helpers that call each other": (n) => isEven(n),
  "two closures of one source": (n) => [twice(n), thrice(n)],
  "a built-in under another name": (n) => max(n, 9),
  "one property of an object that also holds a socket": (n) => config.helpers.plusOne(config.limit + n),
  "methods and getters": (n) => [tax.of(n), tax.percent, [...tax]],
  "a bound function": (n) => boundTax(n),
  "classes, their instances and their static state": (n) => [
    new Price(n).text(),
    listPrice.text(),
    Price.free instanceof Amount,
  ],
  "a class with private fields, made inside": () => new Secret().reveal(),
  "Node's portable modules": (n) => [createHash("md5").update(`${n}`).digest("hex"), path.posix.join("a", `${n}`)],
  "Seq and copy": (n) => [
    ...Seq.fill(n)(copy({ a: 1, b: 2 }, { a: 3 })),
    ...Seq.range(0, n),
    ...Seq.tabulate(2)(twice),
  ],
  "a local that shadows an outer name": (n) => {
    let config = 0;
    for (const RATE of [n, n]) config += RATE;
    return config;
  },
  "a test for a global that is not there": () => typeof (globalThis as { window?: unknown }).window,
  "a method": { method: tax.of.bind(tax) }.method,
  "a built-in": String,
};

describe("a function gives the same result in another process", () => {
  let results: unknown[];
  beforeAll(() => {
    results = runElsewhere(Object.values(faithful), 3);
  });
  test.each(Object.keys(faithful).map((name, i) => [name, i] as const))("%s", (name, i) => {
    expect(results[i]).toEqual(faithful[name](3));
  });
});

let count = 0;
const seen = new Set<number>();
const results: number[] = [];
const totals: Record<number, number> = {};
const socket = new Socket();
const secret = new Secret();
const weak = new WeakMap();
const pending = Promise.resolve(1);
const proxy = new Proxy({ a: 1 }, {});
const format = new Intl.NumberFormat("en");
const record = (n: number) => results.push(n);
class Job {
  rate = 2;
  scale = (n: number) => n * this.rate;
}

test.each<[string, (n: number) => unknown, RegExp]>([
  ["an assignment", () => count++, /"count", which it assigns to.*own copy/],
  ["a destructuring assignment", (n) => ([count] = [n]), /"count", which it assigns to/],
  ["an assignment to a property", (n) => totals[n]++, /"totals", which it assigns to/],
  ["adding to a Set", (n) => seen.add(n), /"seen.add", which changes a captured value/],
  ["a change inside a helper", (n) => record(n), /"record > results.push"/],
  ["a socket", (n) => socket.write(`${n}`), /"socket", which is an instance of Socket.*node:net/],
  [
    "a function of a native module",
    () => readFileSync("x"),
    /readFileSync", which belongs to the native module node:fs/,
  ],
  ["a native module", () => fs.existsSync("x"), /node:fs/],
  ["private fields", () => secret.reveal(), /"secret", which is an instance of Secret, which has #private/],
  ["a WeakMap", () => weak.has(ring), /"weak", which is an instance of WeakMap/],
  ["a Promise", () => pending, /"pending", which is an instance of Promise/],
  ["a Proxy", () => proxy.a, /"proxy", which is a Proxy/],
  ["a formatter", (n) => format.format(n), /"format".*create it inside the function/],
  ["the surrounding this", new Job().scale, /reads the "this".*constants/],
  ["the environment", () => process.env.HOME, /"process.env.HOME".*constant/],
])("%s is refused by name", (_, fn, message) => {
  expect(() => capture(fn)).toThrow(
    expect.objectContaining({ code: "CLOSURE_NOT_SHIPPABLE", message: expect.stringMatching(message) }),
  );
});
