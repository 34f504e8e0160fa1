import type { CsvReadOptions } from "../../../types/options.js";
import type { Backend } from "../../engines/backend.js";
import { FORMATS, perFormat } from "../../formats/table.js";
import { checkedOptions, invalidArgument } from "../../plan/arguments.js";
import type { FileFormat, FileSource } from "../../plan/nodes.js";
import type { Field } from "../../schema/data-type.js";
import { fieldsOf } from "../../schema/declare.js";
import { requireDistinctNames } from "../../schema/fields.js";
import { datasetOf } from "../dataset.js";
import type { Draft } from "../planning/draft.js";
import { sourceDraft } from "./rows.js";

export const READ_OPTIONS = /* @__PURE__ */ perFormat((format) => FORMATS[format].readOptions);

export function createReader(
  backend: Backend,
): Record<FileFormat, (paths: unknown, schema?: unknown, options?: CsvReadOptions) => unknown> {
  const reading =
    (format: FileFormat) =>
    (paths: unknown, schema?: unknown, options?: CsvReadOptions): unknown => {
      const source = {
        format,
        paths: pathList(paths),
        options: checkedOptions(options, READ_OPTIONS[format], `read.${format}`),
      };
      return datasetOf(
        schema === undefined ? describedScan(backend, source) : declaredScan(backend, source, fieldsOf(schema)),
      );
    };
  return perFormat(reading);
}

function pathList(paths: unknown): string[] {
  const list: unknown[] = Array.isArray(paths) ? [...paths] : [paths];
  if (list.length === 0 || list.some((path) => typeof path !== "string" || path === ""))
    throw invalidArgument("The path to read", "a string, or an array of them", paths);
  return list as string[];
}

function declaredScan(backend: Backend, source: FileSource, fields: readonly Field[]): Draft {
  return sourceDraft(backend, { kind: "scan", fields, scalar: false, source, declared: true });
}

/** The files are described anew for each action, since they may have changed. */
function describedScan(backend: Backend, source: FileSource): Draft {
  let fields: readonly Field[] = [];
  return {
    backend,
    inputs: [],
    immediate: false,
    needs: {
      kind: "fields",
      async describe(run) {
        fields = await backend.describe(source, run);
        requireDistinctNames(fields, "Rename one of them in the file, or read it with a schema.");
      },
    },
    declare: (layout) => declaredScan(backend, source, layout.fields),
    build: () => ({ kind: "scan", fields, scalar: false, source, declared: false }),
  };
}
