import type { Guard, Segment } from "../segment.js";
import { compileLoop, type Loop } from "./loop.js";
import { Shape } from "./shape.js";

const MAX_LOOPS = 512;

/** Loops by the number of their tokens. Comparing a few lists is far quicker than joining one into a key. */
const loops = new Map<number, { readonly tokens: readonly unknown[]; readonly loop: Loop }[]>();
let cached = 0;

/** Runs a segment as one generated loop: into an array if there is a guard, else lazily. Undefined if it is too large. */
export function runFused(segment: Segment, hasInstances: boolean, guard?: Guard): Iterable<unknown> | undefined {
  return fusedLoop(segment, hasInstances, !guard)?.(segment.rows, guard);
}

/** The segment's loop, which also runs over other rows of the same layout. */
export function fusedLoop(
  segment: Segment,
  hasInstances: boolean,
  lazy: boolean,
): ((rows: Segment["rows"], guard?: Guard) => Iterable<unknown>) | undefined {
  const { tokens, parts, fits } = new Shape(segment, lazy, hasInstances);
  if (!fits) return undefined;
  let loop = loops.get(tokens.length)?.find((known) => sameTokens(known.tokens, tokens))?.loop;
  if (!loop) {
    loop = compileLoop(segment, parts, lazy, hasInstances);
    if (++cached % MAX_LOOPS === 0) loops.clear();
    loops.set(tokens.length, [{ tokens, loop }, ...(loops.get(tokens.length) ?? [])]);
  }
  return (rows, guard) => loop(rows, parts, guard);
}

function sameTokens(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
