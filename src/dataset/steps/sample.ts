import { checkedOptions, invalidArgument } from "../../plan/arguments.js";
import { MAX_INT } from "../../schema/data-type.js";
import { isPlainObject } from "../../schema/fields.js";

// Checks the arguments of sample, sampleBy and randomSplit.

export interface SeedOptions {
  readonly seed?: number | undefined;
}

export function seedOf(options: SeedOptions | undefined, step: string): number {
  const { seed = Math.floor(Math.random() * MAX_INT) } = checkedOptions(options, { seed: "any" }, step);
  if (!Number.isSafeInteger(seed)) throw invalidArgument("The option seed", "a whole number", seed);
  return seed & MAX_INT;
}

export function checkedFraction(fraction: unknown, step: string): number {
  if (typeof fraction === "number" && fraction >= 0 && fraction <= 1) return fraction;
  throw invalidArgument(`The fraction of ${step}`, "from 0 to 1", fraction);
}

export function fractionsOf(given: unknown): [unknown, number][] {
  const entries = given instanceof Map ? [...given] : isPlainObject(given) && Object.entries(given);
  if (!entries) throw invalidArgument("The fractions of sampleBy", "an object or a Map, by value", given);
  return entries.map(([value, fraction]) => [value, checkedFraction(fraction, "sampleBy")]);
}

/** Cuts [0, 1) into a range for each weight. */
export function rangesOf(weights: readonly number[]): [from: number, until: number][] {
  const valid = Array.isArray(weights) && weights.every((weight) => Number.isFinite(weight) && weight >= 0);
  const total = valid ? weights.reduce((sum, weight) => sum + weight, 0) : 0;
  if (total === 0 || total === Infinity)
    throw invalidArgument("The weights of randomSplit", "a list of numbers from 0, not all 0", weights);
  let sum = 0;
  return weights.map((weight) => {
    const from = sum / total;
    sum += weight;
    return [from, sum / total];
  });
}
