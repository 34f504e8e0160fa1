import type { Dataset } from "../../../types/dataset/dataset.js";
import type { FromArrowFunction } from "../../../types/dataset/formats.js";
import { invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import type { Field } from "../../schema/data-type.js";
import { fieldsOf } from "../../schema/declare.js";
import { watched, withPlan } from "../actions/run.js";
import { memoryBackend } from "../backends.js";
import { datasetOf } from "../dataset.js";
import { load } from "../lazy/modules.js";
import { type Draft, draftOf, isDataset } from "../planning/draft.js";
import { requirePortable } from "../planning/inference.js";
import { requireColumns } from "../write/writer.js";
import { bytesOf } from "./inputs.js";

/**
 * A dataset of the rows in an Arrow IPC stream or file. With a schema, columns bind by name and are checked.
 *
 * @example
 * const lines = fromArrow(await toArrow(Dataset.from([{ sku: "nut" }])), schema({ sku: t.string }));
 */
export const fromArrow = ((input: unknown, schema?: unknown): unknown => {
  const bytes = bytesOf(input);
  if (!bytes) throw invalidArgument("The first argument of fromArrow", "bytes", input);
  const decoding = (declared: readonly Field[] | undefined): Draft => {
    let plan: Plan | undefined;
    async function describe(): Promise<void> {
      plan ??= {
        kind: "local",
        scalar: false,
        ...(await (await load("arrow")).readArrow(bytes as Uint8Array, declared)),
      };
    }
    const needs = { kind: "fields", describe } as const;
    return { backend: memoryBackend, inputs: [], immediate: false, async: true, needs, build: () => plan as Plan };
  };
  if (schema !== undefined) return datasetOf(decoding(fieldsOf(schema)));
  return datasetOf({ ...decoding(undefined), declare: ({ fields }) => decoding(fields) });
}) as FromArrowFunction;

/**
 * All the rows of a dataset, as an Arrow IPC stream.
 *
 * @example
 * const bytes = await toArrow(Dataset.from([{ sku: "nut", qty: 2 }]));
 */
export async function toArrow(dataset: Dataset<unknown>): Promise<Uint8Array> {
  if (!isDataset(dataset) || !("collect" in dataset))
    throw invalidArgument("The argument of toArrow", "a dataset", dataset);
  const draft = draftOf(dataset);
  const { writeArrow } = await load("arrow");
  return watched({}, (run) =>
    withPlan(draft, run, (plan) => {
      requireColumns(plan.fields);
      requirePortable(plan.fields, "Arrow");
      return writeArrow(draft.backend.batches(optimize(plan), run), plan);
    }),
  );
}
