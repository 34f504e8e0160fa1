import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { OUTPUT } from "./data.js";

/** One PySpark client for a whole suite, so that no job pays for starting Python. */
export function pyspark(): {
  job(name: "units" | "newest" | "by row" | "by column", source: string): () => Promise<void>;
  kafka(brokers: string, topic: string, output: string, checkpoint: string): () => Promise<void>;
  close(): void;
} {
  const script = fileURLToPath(new URL("spark_jobs.py", import.meta.url));
  const child = spawn(process.env.ROWCAST_PYTHON!, ["-W", "ignore", script], { stdio: ["pipe", "pipe", "inherit"] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const request =
    (name: string, ...args: string[]) =>
    async (): Promise<void> => {
      child.stdin.write(`${JSON.stringify([name, ...args])}\n`);
      if ((await answers.next()).done) throw new Error(`PySpark failed in the job ${name}.`);
    };
  return {
    job: (name, source) => request(name, source, OUTPUT),
    kafka: (...args) => request("kafka", ...args),
    close: () => child.stdin.end(),
  };
}
