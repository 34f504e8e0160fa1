import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { containsKind, type Field, loosened, type Row } from "../../schema/data-type.js";
import { Fault } from "../rows/fault.js";
import type { Reading } from "../rows/reading.js";
import { asInput, type JsonSchema, libraryOptions, type Slot, slotOf } from "./json-schema.js";

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}
type Result = { readonly value?: unknown; readonly issues?: readonly Issue[] | undefined };

/** The part of https://standardschema.dev that a read needs. */
export interface ReadableSchema {
  readonly "~standard": {
    readonly vendor: string;
    validate(value: unknown): Result | Promise<Result>;
    readonly jsonSchema?: Record<"input" | "output", (options: object) => JsonSchema>;
  };
}

/** A Standard Schema, as the readers use it. */
export interface Validation extends Pick<Reading, "fields" | "optional" | "needed"> {
  /** Returns the schema's output, or a Fault. */
  validate(row: Row): unknown;
  /** The columns of the output, if the schema states every type. */
  readonly output: readonly Field[] | undefined;
}

export function validationOf({ "~standard": standard }: ReadableSchema, step: string): Validation {
  const { vendor, jsonSchema } = standard;
  const refuse = (problem: string, cause?: unknown): never => {
    const message = `${step} cannot take its column types from this ${vendor} schema: ${problem}. Or read with a rowcast schema, and pass this one to as.`;
    throw new RowcastError("INVALID_ARGUMENT", message, { cause });
  };
  const side = (name: "input" | "output"): Slot | undefined => {
    try {
      const options = { target: "draft-2020-12", libraryOptions: libraryOptions(name)[vendor] };
      return jsonSchema && slotOf(jsonSchema[name](options));
    } catch (cause) {
      return name === "input" ? refuse(`it has no JSON Schema (${(cause as Error).message})`, cause) : undefined;
    }
  };
  const input =
    side("input") ?? refuse("it gives no JSON Schema. Use Zod 4.2 or later, or in Valibot toStandardJsonSchema");
  const members = [...(input.members ?? refuse("it does not describe an object with named fields"))];
  const output = side("output")?.type;
  const stated = output?.kind === "struct" && !containsKind(output, "opaque") && !containsKind(output, "map");
  return {
    fields: members.map(([name, { type }]) => ({ name, type: loosened(type) })),
    optional: new Set(members.flatMap(([name, { required }]) => (required ? [] : name))),
    needed: members.flatMap(([name, { required, allowsNull }]) => (required && !allowsNull ? name : [])),
    output: stated ? output.fields : undefined,
    validate(read) {
      const row = asInput(read, input);
      const result = standard.validate(row);
      if (result instanceof Promise) {
        result.catch(() => undefined);
        const message = `${step} needs a schema that validates synchronously, but this ${vendor} schema gave a promise.`;
        throw new RowcastError("INVALID_ARGUMENT", message);
      }
      return result.issues ? faultOf(result.issues[0], row, vendor) : result.value;
    },
  };
}

function faultOf({ message, path }: Issue, row: unknown, vendor: string): Fault {
  const keys = Array.from(path ?? [], (step) => (typeof step === "object" ? step.key : step));
  const value = keys.reduce((holder, key) => (holder as Record<PropertyKey, unknown> | undefined)?.[key], row) ?? null;
  const subject = keys.length === 0 ? "the row" : value === null ? "an empty value" : describeValue(value);
  const reason = `The ${vendor} schema refuses ${subject}: ${message.replace(/\.?$/, ".")}`;
  return keys.reduceRight(
    (fault, key) => fault.within(typeof key === "number" ? `[${key}]` : String(key)),
    new Fault("INVALID_VALUE", value, reason),
  );
}
