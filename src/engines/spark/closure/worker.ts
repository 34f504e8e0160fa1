// The program that runs on executors, once per partition. scripts/generate/spark-worker.ts bundles it into text.
import { readSync, write, writeSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { promisify } from "node:util";
import { applyStage, type Stage } from "../../../plan/stage.js";
import type { Intake } from "../../../schema/check.js";
import type { Layout } from "../../../schema/data-type.js";
import { fastAdmitter } from "../../generated-check.js";
import { reportOf } from "./report.js";
import { DELIMITER, rowReader, rowWriter } from "./wire.js";

/** A run of neighbouring closures. It travels as JSON, which leaves out each stage's function. */
export interface Job {
  readonly input: Layout;
  readonly steps: readonly { readonly stage: Stage; readonly layout: Layout; readonly intake?: Intake | undefined }[];
  /** The number of cells after an input row's own. They are repeated after each of its results, before a serial number. */
  readonly carried: number;
  /** No more results than this are wanted. */
  readonly limit: number | undefined;
  readonly timeZone: string;
}

/** Rows leave by this descriptor, so that a closure's `console.log` cannot corrupt them. */
const OUTPUT = 3;
const CHUNK = 1 << 16;
/** Spark neither reads from nor ends the process of a task that stopped early. */
const ABANDONED_AFTER_MS = 600_000;
/** Spark reads standard error on a thread that it does not wait for. */
const REPORT_DELAY_MS = 300;

function* lines(): Generator<string> {
  const buffer = Buffer.allocUnsafe(CHUNK);
  const decoder = new StringDecoder();
  let rest = "";
  for (let size = readSync(0, buffer); size > 0; size = readSync(0, buffer)) {
    const parts = decoder.write(buffer.subarray(0, size)).split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop() as string;
    yield* parts;
  }
}

function* checked(rows: Iterable<unknown>, admit: (row: unknown, index: number) => unknown): Generator<unknown> {
  let index = 0;
  for (const row of rows) yield admit(row, index++);
}

function* chunks({ input, steps, carried, limit }: Job, functions: Stage["fn"][]): Generator<string> {
  const read = rowReader(input);
  let tail = "";
  function* source(): Generator<unknown> {
    for (const line of lines()) {
      const cells = line.split(DELIMITER);
      if (carried > 0) tail = cells.slice(-carried).join(DELIMITER) + DELIMITER;
      yield read(cells);
    }
  }
  let rows: Iterable<unknown> = source();
  for (const [i, { stage, layout, intake }] of steps.entries()) {
    rows = applyStage({ ...stage, fn: functions[i] } as Stage, rows);
    if (intake) rows = checked(rows, fastAdmitter(layout, intake));
  }
  const print = rowWriter(steps[steps.length - 1].layout);
  let chunk = "";
  let serial = 0;
  for (const row of rows) {
    chunk += carried > 0 ? `${print(row)}${tail}${serial}\n` : `${print(row)}\n`;
    // Spark reads one line ahead.
    if (serial++ === limit) break;
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

async function send(text: string): Promise<void> {
  const bytes = Buffer.from(text);
  // A blocked write cannot be cancelled, and would hold up an ordinary exit.
  const timer = setTimeout(() => process.kill(process.pid, "SIGKILL"), ABANDONED_AFTER_MS);
  for (let done = 0; done < bytes.length; ) done += (await promisify(write)(OUTPUT, bytes, done)).bytesWritten;
  clearTimeout(timer);
}

export async function run(job: Job, rebuild: () => Stage["fn"][]): Promise<void> {
  // A closure may call `process.exit(0)`, which Spark would take for the end of the rows.
  let finished = false;
  process.on("exit", () => {
    if (!finished) process.exitCode ||= 1;
  });
  try {
    process.env.TZ = job.timeZone;
    for (const chunk of chunks(job, rebuild())) await send(chunk);
    // Spark fails a task whose input is not read to its end.
    const rest = Buffer.allocUnsafe(CHUNK);
    while (readSync(0, rest) > 0);
    finished = true;
    process.exit(0);
  } catch (error) {
    writeSync(2, reportOf(error));
    setTimeout(() => process.exit(1), REPORT_DELAY_MS);
  }
}
