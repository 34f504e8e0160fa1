import type { CsvReadOptions } from "../../../types/options.js";
import type { Backend, Run } from "../../engines/backend.js";
import { fastAdmitter } from "../../engines/generated-check.js";
import { columnRef } from "../../expression/expression.js";
import { FILE_COLUMN, type UploadSource } from "../../formats/rows/source.js";
import { FORMATS, perFormat } from "../../formats/table.js";
import { type ReadableSchema, validationOf } from "../../formats/validated/schema.js";
import type { OptionRules } from "../../plan/arguments.js";
import type { FileFormat, FileSource, ScanNode } from "../../plan/nodes.js";
import { kept, project } from "../../plan/steps/project.js";
import { type Field, STRING } from "../../schema/data-type.js";
import { fieldsOf } from "../../schema/declare.js";
import { findField, requireDistinctNames } from "../../schema/fields.js";
import { defaultBackend } from "../backends.js";
import { isStandardSchema } from "../closures/standard-schema.js";
import { datasetOf } from "../dataset.js";
import { load } from "../lazy/modules.js";
import { movedTo } from "../planning/cross-engine.js";
import type { Draft } from "../planning/draft.js";
import { derive } from "../planning/resolve.js";
import { inputsOf, readOptions } from "./inputs.js";
import { chunkedRows, sourceDraft } from "./rows.js";

const OWN_DESCRIPTOR = /^\/dev\/(?:stdin|fd\/\d+)$/;

/** The options that a stream of files shares with a read. Its bad rows go to a file, which its checkpoint keeps in step. */
export const READ_OPTIONS = /* @__PURE__ */ perFormat((format): OptionRules => {
  const { fileColumn: _, ...rules } = FORMATS[format].readOptions;
  return { ...rules, rejects: "string" };
});

export function createReader(
  backend: Backend,
): Record<FileFormat, (input: unknown, schema?: unknown, options?: CsvReadOptions) => unknown> {
  return perFormat((format) => (input, schema, given) => {
    const options = readOptions(given, FORMATS[format].readOptions, `read.${format}`);
    const source: UploadSource = { format, ...inputsOf(input), options };
    // A cluster cannot see this process's bytes, so the rows are sent to it.
    const local = backend.name === "spark" ? defaultBackend : backend;
    const home = source.uploads?.size || source.paths.some((path) => OWN_DESCRIPTOR.test(path)) ? local : backend;
    let draft: Draft;
    if (isStandardSchema(schema)) draft = validatedScan(backend, local, source, schema);
    else draft = schema === undefined ? describedScan(home, source) : declaredScan(home, source, fieldsOf(schema));
    return datasetOf(movedTo(backend, namingFileColumn(draft, options.fileColumn)));
  });
}

function withFileField(fields: readonly Field[], { options }: FileSource): readonly Field[] {
  const others = fields.filter(({ name }) => name !== FILE_COLUMN);
  return options.fileColumn === undefined ? fields : [...others, { name: FILE_COLUMN, type: STRING }];
}

function namingFileColumn(draft: Draft, name: string | undefined): Draft {
  if (name === undefined) return draft;
  const named = derive([draft], (input) => {
    const fields = input.fields.filter((field) => field.name !== FILE_COLUMN);
    requireDistinctNames([...fields, { name }], "Choose another name for the fileColumn option.");
    return project(input, [...kept(fields), [name, columnRef({ name: FILE_COLUMN, type: STRING })]]);
  });
  const { declare } = draft;
  if (!declare) return named;
  return {
    ...named,
    declare(layout) {
      const stored = declare({ ...layout, fields: layout.fields.filter((field) => field.name !== name) });
      return derive([namingFileColumn(stored, name)], (input) =>
        project(input, kept(layout.fields.flatMap((field) => findField(input.fields, field.name) ?? []))),
      );
    },
  };
}

function scanOf(source: FileSource, fields: readonly Field[], declared: boolean): ScanNode {
  return { kind: "scan", fields: withFileField(fields, source), scalar: false, source, declared };
}

function declaredScan(backend: Backend, source: FileSource, fields: readonly Field[]): Draft {
  return sourceDraft(backend, scanOf(source, fields, true));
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
    build: () => scanOf(source, fields, false),
  };
}

/** Rows that a Standard Schema has checked in this process. `local` reads the formats that JavaScript does not. */
function validatedScan(backend: Backend, local: Backend, source: FileSource, schema: ReadableSchema): Draft {
  const step = `read.${source.format}`;
  const validation = validationOf(schema, step);
  const origin = scanOf(source, validation.fields, true);
  async function* batches(signal?: AbortSignal, action?: object): AsyncGenerator<readonly unknown[]> {
    yield* (await load("validated")).validatedRows(origin, validation, local, signal, action);
  }
  if (!validation.output) {
    const open = async function* (run?: Run): AsyncGenerator<unknown> {
      for await (const batch of batches(run?.signal, run?.action)) yield* batch;
    };
    return chunkedRows(backend, { kind: "rows", origin: step, open, reads: origin }, true);
  }
  const layout = { fields: withFileField(validation.output, source), scalar: false };
  const admit = fastAdmitter(layout, { origin: step, declared: true });
  return sourceDraft(backend, {
    kind: "imported",
    ...layout,
    engine: "memory",
    origin,
    async *batches(signal, action) {
      for await (const batch of batches(signal, action)) yield batch.map(admit);
    },
  });
}
