import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { OUTPUT } from "./data.js";

/** One PySpark client for a whole suite, so that no job pays for starting Python. */
export function pyspark(): {
  job(name: "units" | "newest" | "udtf", source: string): () => Promise<void>;
  close(): void;
} {
  const script = fileURLToPath(new URL("spark_jobs.py", import.meta.url));
  const child = spawn(process.env.ROWCAST_PYTHON!, ["-W", "ignore", script], { stdio: ["pipe", "pipe", "inherit"] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    job: (name, source) => async () => {
      child.stdin.write(`${JSON.stringify([name, source, OUTPUT])}\n`);
      if ((await answers.next()).done) throw new Error(`PySpark failed in the job ${name}.`);
    },
    close: () => child.stdin.end(),
  };
}
