import { describeValue, suggestion } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";

/** What an option may be: a `typeof` name, a list of names, a whole number from 0, anything, or one of some values. */
type OptionRule = "string" | "boolean" | "function" | "names" | "count" | "any" | readonly unknown[];
export type OptionRules = Readonly<Record<string, OptionRule>>;

export function invalidArgument(what: string, wanted: string, value: unknown): RowcastError {
  return new RowcastError("INVALID_ARGUMENT", `${what} must be ${wanted}, not ${describeValue(value)}.`, { value });
}

/** Checks an argument at run time, for callers in plain JavaScript. */
export function checked<Value>(value: Value, rule: OptionRule, what: string): Value {
  if (typeof rule !== "string") {
    if (!rule.includes(value)) throw invalidArgument(what, `one of ${rule.map(describeValue).join(", ")}`, value);
  } else if (rule === "names") {
    if (!Array.isArray(value) || value.some((name) => typeof name !== "string"))
      throw invalidArgument(what, "an array of column names", value);
  } else if (rule === "count") {
    if (!Number.isSafeInteger(value) || (value as number) < 0)
      throw invalidArgument(what, "a whole number from 0", value);
  } else if (rule !== "any" && typeof value !== rule) throw invalidArgument(what, `a ${rule}`, value);
  return value;
}

/** A misspelt option would otherwise be silently ignored. */
export function checkedOptions<Options extends object>(
  options: Options | undefined,
  rules: OptionRules,
  step: string,
): Partial<Options> {
  if (options === undefined) return {};
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw invalidArgument(`The options of ${step}`, "an object", options);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules);
      throw new RowcastError(
        "INVALID_ARGUMENT",
        `${step} has no option "${name}".${suggestion(name, known)} It takes ${known.join(", ")}.`,
      );
    }
    if (value !== undefined) checked(value, rules[name], `The option ${name} of ${step}`);
  }
  return { ...options };
}
