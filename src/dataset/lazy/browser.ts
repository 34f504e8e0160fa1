import { RowcastError } from "../../errors/error.js";

export function needsNode(): never {
  throw new RowcastError(
    "UNSUPPORTED",
    "Files and streams need Node.js. In a browser, make datasets with Dataset.of or parseCsv, and read them with toArray or toCsv.",
  );
}

export async function load(): Promise<never> {
  return needsNode();
}
