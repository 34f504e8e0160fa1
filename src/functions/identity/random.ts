import { bytesToHex } from "@noble/hashes/utils.js";
import type { Call } from "../../expression/expression.js";
import { BIGINT, DOUBLE, STRING } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { wholeConstant } from "../numbers/operands.js";
import { literalValue, takes } from "../signature.js";

/** Spark computes a dataset again for each use in a plan. With one seed for the action, each use gets the same values. */
function withSeedOnSpark(call: Call): Call | undefined {
  if (call.args.length > 0) return undefined;
  const [seed] = crypto.getRandomValues(new BigInt64Array(1));
  return { ...call, fn: { ...call.fn, perAction: undefined, spark: () => `${call.fn.name}(${seed}L)` } };
}

/** `crypto.randomUUID` is missing from pages that are not served over HTTPS. */
function randomUuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytesToHex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/**
 * A random UUID. A row keeps its value through the later steps of an action, and the next action draws again.
 * Call it after `replicate` to give each copy its own. One call that stands in two columns of a step gives both the same value.
 *
 * @example
 * Dataset.range(1).replicate(2).withColumn("key", uuid()).agg(($) => ({ keys: countDistinct($.key) })) // [{ keys: 2 }]
 */
export const uuid = define("uuid", {
  ...takes([], STRING),
  volatile: true,
  perAction: withSeedOnSpark,
  js: () => ("randomUUID" in crypto ? () => crypto.randomUUID() : randomUuid),
  duckdb: () => "CAST(uuid() AS VARCHAR)",
  spark: native("uuid"),
});

/** SplitMix64. */
function seededRandom(seed: bigint): () => number {
  let state = seed;
  const mix = (bits: bigint, shift: bigint, factor: bigint): bigint =>
    BigInt.asUintN(64, (bits ^ (bits >> shift)) * factor);
  return () => {
    state = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
    return Number(mix(mix(mix(state, 30n, 0xbf58476d1ce4e5b9n), 27n, 0x94d049bb133111ebn), 31n, 1n) >> 11n) / 2 ** 53;
  };
}

/**
 * `rand(seed?)`: a random number from 0 up to 1, which a row keeps as it does a `uuid`. With a constant seed, every action
 * on the same rows draws the same numbers, though each engine draws its own.
 *
 * @example
 * Dataset.range(1).withColumn("r", rand()).select(($) => ({ inRange: $.r.between(0, 1) })) // [{ inRange: true }]
 */
export const rand = define("rand", {
  arity: [0, 1],
  receives: "nulls",
  volatile: true,
  perAction: withSeedOnSpark,
  type([seed], site) {
    if (seed) wholeConstant(seed, site, "seed");
    return { params: [BIGINT], returns: DOUBLE };
  },
  js: ({ args }) => (args.length > 0 ? seededRandom((literalValue(args[0]) as bigint | null) ?? 0n) : Math.random),
  duckdb: ([seed]) => (seed ? `(hash(xor(hash(row_number() OVER ()), hash(${seed}))) >> 11) / ${2 ** 53}` : "random()"),
  spark: (_, { args }) => `rand(${args.map((seed) => `${literalValue(seed) ?? 0}L`)})`,
});
