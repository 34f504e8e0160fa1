import { Session } from "node:inspector";
import type { Stage } from "../../../plan/stage.js";
import { sparkPackage } from "../connect/packages.js";
import { Capture } from "./capture.js";
import type { Parsers } from "./free-names.js";
import { Inspector } from "./inspect.js";
import { PLAIN_DATA, refusal } from "./refusal.js";
import { WORKER } from "./worker.generated.js";
import type { Job } from "./worker.js";

export async function loadParsers(): Promise<Parsers> {
  const [acorn, eslintScope] = await Promise.all([
    sparkPackage<Parsers["acorn"]>(import("acorn")),
    sparkPackage<Parsers["eslintScope"]>(import("eslint-scope")),
  ]);
  return { acorn, eslintScope };
}

/** The source of a function that gives the stages' functions, with the values that they capture now. */
export function captureStages(parsers: Parsers, stages: readonly Stage[]): string {
  const inspector = new Inspector(new Session());
  try {
    const capture = new Capture(inspector, parsers);
    const functions = stages.map(({ kind, fn }) => {
      try {
        return capture.add(fn, { step: kind });
      } catch (error) {
        if (error instanceof RangeError)
          throw refusal({ step: kind }, "captures too deep or large a value", PLAIN_DATA);
        throw error;
      }
    });
    return `() => {\n${capture.code}\nreturn [${functions}];\n}`;
  } finally {
    inspector.close();
  }
}

/** A whole CommonJS program that runs the job over its standard input. */
export function workerProgram(parsers: Parsers, job: Job): string {
  const stages = job.steps.map(({ stage }) => stage);
  const data = `JSON.parse(${JSON.stringify(JSON.stringify(job))})`;
  return `(() => {${WORKER}})();\nmodule.exports.run(${data}, ${captureStages(parsers, stages)});\n`;
}

/** The shell command that finds an uploaded program, which lands in a folder that the server names, and runs it. */
export function workerCommand(node: string, file: string): string {
  const quoted = `'${node.replaceAll("'", "'\\''")}'`;
  const run = `exec ${quoted} "$f" 3>&1 1>&2`;
  return `for f in ./*/${file} ./${file}; do [ -f "$f" ] && ${run}; done; echo "${file} did not arrive" >&2; exit 2`;
}
