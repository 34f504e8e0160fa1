import { RowcastError } from "../../errors/error.js";
import { Dataset } from "../dataset.js";

/** Adds to streams each member of a dataset that they lack, as an error, for callers in plain JavaScript. */
export function refuseDatasetMembers(stream: object): void {
  for (let from = Dataset.prototype; from !== Object.prototype; from = Object.getPrototypeOf(from)) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(from))) {
      if (name in stream) continue;
      const refuse = (): never => {
        const message = `A stream has no ${name}. Use it on each batch, in writeStream.foreachBatch.`;
        throw new RowcastError("UNSUPPORTED", message);
      };
      Object.defineProperty(stream, name, get ? { get: refuse } : { value: refuse });
    }
  }
}
