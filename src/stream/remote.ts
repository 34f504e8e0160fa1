import { mkdir } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { QueryControl, RemoteStream, StartedQuery, StreamBackend } from "../engines/streams.js";
import { RowcastError } from "../errors/error.js";
import type { Plan } from "../plan/nodes.js";
import { pause } from "./batches.js";
import { damaged, FORMAT, sha256 } from "./checkpoint/disk.js";
import { type Columns, columnsOf, type Identity, requireSameColumns, requireSameQuery } from "./checkpoint/identity.js";
import { lockFolder } from "./checkpoint/lock.js";
import { identityOf } from "./connectors.js";
import type { Job } from "./job.js";

/** Sample sizes to try in turn, until every closure has returned a row to infer its types from. */
const SAMPLE_SIZES = [1000, 20_000];
const WAIT_MS = 1000;

/** The metadata that rowcast stores beside the engine's own checkpoint. */
interface Descriptor {
  readonly format: number;
  readonly identity: Identity;
  readonly columns: Columns;
}

/** Starts a stream on an engine that runs it itself. */
export async function startRemote(job: Job, engine: StreamBackend, control: QueryControl): Promise<StartedQuery> {
  const checkpoint = job.checkpoint.replace(/\/+$/, "");
  // Spark lets a new run take over a checkpoint, which is right only if the old run's process is dead.
  // This lock detects a live one on the same machine.
  const folder = join(
    tmpdir(),
    `rowcast-streams-${process.getuid?.() ?? ""}`,
    sha256(engine.locate(checkpoint)).slice(0, 24),
  );
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const lock = await lockFolder(folder, checkpoint);

  /** `undefined` while the source has no row to infer a closure's types from. */
  async function start(): Promise<StartedQuery | undefined> {
    const segments = await inferPlans(job, engine, control.signal);
    if (!segments) return undefined;
    const output = segments[segments.length - 1].plan;
    const sink = job.sinkFor(output);
    const descriptor: Descriptor = {
      format: FORMAT,
      identity: identityOf(job, (path) => [engine.locate(path)]),
      columns: columnsOf(output.fields),
    };
    const text = await engine.descriptor(checkpoint, control.signal);
    if (text !== undefined) {
      const stored = parseDescriptor(checkpoint, text);
      requireSameQuery(checkpoint, stored.identity, descriptor.identity);
      requireSameColumns(checkpoint, stored.columns, descriptor.columns);
    }
    const { source, trigger, late, resetWatermark } = job;
    return engine.start(
      {
        source,
        segments,
        sink,
        checkpoint,
        trigger,
        late,
        resetWatermark,
        descriptor: text === undefined ? JSON.stringify(descriptor) : undefined,
      },
      control,
    );
  }

  let started = await start().catch((error) => lock.release().then(() => Promise.reject(error)));
  async function run(): Promise<void> {
    while (!started && job.trigger !== "availableNow") {
      await pause(Math.max(job.trigger, WAIT_MS), control.stopping);
      if (control.stopping.aborted) return;
      started = await start();
    }
    await started?.run();
  }
  return { run: () => run().finally(lock.release) };
}

/** The plans of the segments. The engine needs every type beforehand, so closures are tried here on the source's first rows. */
async function inferPlans(
  job: Job,
  engine: StreamBackend,
  signal: AbortSignal,
): Promise<RemoteStream["segments"] | undefined> {
  for (const size of SAMPLE_SIZES) {
    // Types that an earlier start has inferred need no sample.
    const known = await plansOf(job, []);
    if (known) return known;
    const sample = await engine.sample(job.source, size, signal);
    const waits = job.source.kind === "folder" || job.source.startingOffsets !== "latest";
    if (sample.length === 0 && waits) return undefined;
    const segments = await plansOf(job, sample);
    if (segments) return segments;
  }
  throw new RowcastError(
    "INVALID_ARGUMENT",
    "Spark needs a closure's types before the stream starts, but the source's first rows give it no results to infer them from. Pass the schema argument.",
  );
}

async function plansOf(
  { segments, layout }: Job,
  sample: readonly unknown[],
): Promise<RemoteStream["segments"] | undefined> {
  const plans: { plan: Plan; operator: Job["segments"][number]["operator"] }[] = [];
  let rows = sample;
  for (const [i, segment] of segments.entries()) {
    const plan = await segment.plan(rows);
    if (!plan) return undefined;
    plans.push({ plan, operator: segment.bind(plan) });
    if (layout || i === segments.length - 1) continue;
    const passed: unknown[] = [];
    for (const chunk of segment.pass(rows)) if (passed.push(...chunk.rows) >= sample.length) break;
    rows = passed;
  }
  return plans;
}

function parseDescriptor(checkpoint: string, text: string): Descriptor {
  try {
    const descriptor: Descriptor = JSON.parse(text);
    if (descriptor.format === FORMAT && descriptor.identity.source && descriptor.identity.sink && descriptor.columns)
      return descriptor;
  } catch {
    // Reported below, like any other malformed descriptor.
  }
  throw damaged(`${checkpoint}/rowcast`, "does not describe a query");
}
