import { createHash } from "node:crypto";

/** One line of the table: our median time over a peer's. */
export interface Ratio {
  readonly work: string;
  readonly against: string;
  readonly ours: number;
  readonly theirs: number;
  /** The ratio that we aim to stay under. */
  readonly target: number;
  /** The size of each side's output, if it is a file. */
  readonly bytes?: { readonly ours: number; readonly theirs: number };
}

/** A measured fact that is no ratio. */
export interface Fact {
  readonly work: string;
  readonly result: string;
}

export type Figure = Ratio | Fact;

type Work<Result> = () => Result | Promise<Result>;

export interface Race<Result> {
  readonly work: string;
  readonly ours: Work<Result>;
  /** A peer with several idioms is judged by its fastest. */
  readonly peers: readonly { name: string; target: number; idioms: readonly Work<Result>[] }[];
  /** What must be equal for all contestants. It is not timed. */
  digest(result: Result): string | Promise<string>;
  /** The bytes that a contestant has written. */
  size?(): number;
  /** Runs before each timed run. */
  reset?(): void;
  readonly rounds: number;
}

export const median = (values: readonly number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];

/** A digest of rows in any order. */
export function digestRows(rows: readonly unknown[]): string {
  let sum = 0n;
  for (const row of rows) sum += createHash("md5").update(JSON.stringify(row)).digest().readBigUInt64LE();
  return `${rows.length} rows, ${sum}`;
}

export async function timed<Result>(work: Work<Result>): Promise<[millis: number, result: Result]> {
  globalThis.gc?.();
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

/** Runs everyone once to warm up and compare results, then in turn for each round. */
export async function race<Result>({ work, ours, peers, digest, size, reset, rounds }: Race<Result>): Promise<Ratio[]> {
  const times = new Map(
    [ours, ...peers.flatMap(({ idioms }) => idioms)].map((contestant) => [contestant, [] as number[]]),
  );
  const digests: string[] = [];
  const sizes = new Map<Work<Result>, number | undefined>();
  for (const contestant of times.keys()) {
    reset?.();
    digests.push(await digest(await contestant()));
    sizes.set(contestant, size?.());
  }
  if (new Set(digests).size > 1) throw new Error(`The results of "${work}" differ:\n${digests.join("\n")}`);
  for (let round = 0; round < rounds; round++) {
    for (const [contestant, millis] of times) {
      reset?.();
      millis.push((await timed(contestant))[0]);
    }
  }
  const typical = (contestant: Work<Result>): number => median(times.get(contestant)!);
  return peers.map(({ name, target, idioms }) => {
    const [fastest] = [...idioms].sort((a, b) => typical(a) - typical(b));
    const bytes = size && { bytes: { ours: sizes.get(ours)!, theirs: sizes.get(fastest)! } };
    return { work, against: name, target, ours: typical(ours), theirs: typical(fastest), ...bytes };
  });
}
