import type { SampleNode } from "../plan/nodes.js";
import type { Row } from "../schema/data-type.js";
import { keyer } from "../schema/key.js";

/** MurmurHash3's finaliser: each bit of the input affects every bit of the result. */
export function mixed(input: number): number {
  let bits = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Returns a sample's predicate, for one run. It draws from a scrambled Weyl sequence that begins at `start`. */
export function sampler({ from, until, strata, scalar }: SampleNode, start: number): (row: unknown) => boolean {
  const keyOf = strata && keyer(strata.column.type);
  const fractions = new Map(strata?.fractions.map(([value, fraction]) => [keyOf?.(value), fraction]));
  let state = start;
  return (row) => {
    state = (state + 0x9e3779b9) | 0;
    const draw = (mixed(state) >>> 0) / 2 ** 32;
    const own = keyOf && fractions.get(keyOf(scalar ? row : (row as Row)[strata.column.name]));
    return draw >= from && draw < (own ?? until);
  };
}
