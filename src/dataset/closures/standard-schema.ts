import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { unpadded } from "../planning/inference.js";

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}
interface Verdict {
  readonly value?: unknown;
  readonly issues?: readonly Issue[];
}
/** The part of https://standardschema.dev that validation needs. */
interface StandardSchema {
  readonly "~standard": { readonly vendor: string; validate(value: unknown): Verdict | Promise<Verdict> };
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof (value as StandardSchema | undefined)?.["~standard"]?.validate === "function";
}

export function validator({ "~standard": standard }: StandardSchema): (row: unknown) => unknown {
  const validate = (row: unknown): Verdict => {
    const verdict = standard.validate(row);
    if (verdict instanceof Promise) {
      verdict.catch(() => undefined);
      throw new RowcastError(
        "INVALID_ARGUMENT",
        `as needs a schema that validates synchronously, but this ${standard.vendor} schema gave a promise.`,
      );
    }
    return verdict;
  };
  return (padded) => {
    const row = unpadded.get(padded as object) ?? padded;
    const verdict = validate(row);
    const issue = verdict.issues?.[0];
    if (!issue) return verdict.value;
    // A nullable field that the row lacks is null in the table.
    const second = row === padded ? verdict : validate(padded);
    if (!second.issues?.length) return second.value;
    const keys = Array.from(issue.path ?? [], (step) => (typeof step === "object" ? step.key : step));
    const value = keys.reduce((holder, key) => (holder as Record<PropertyKey, unknown> | undefined)?.[key], row);
    const column = keys.map(String).join(".") || undefined;
    const message = `${column ? `Column "${column}"` : "A row"} is ${describeValue(value)}, which the ${standard.vendor} schema refuses: ${issue.message}`;
    throw new RowcastError("INVALID_VALUE", message, { column, value });
  };
}
