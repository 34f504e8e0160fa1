import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { castColumn } from "../../expression/column.js";
import { childTypes, type DataType, loosened, type Row, STRING } from "../../schema/data-type.js";
import { failure } from "../collection.js";
import { define } from "../define.js";
import { accept } from "../signature.js";
import { fromJsonOnDuckdb } from "./duckdb.js";
import { checkOptions, optionsArgument, optionsOf, optionsOnSpark } from "./options.js";
import { presentReader } from "./readers.js";
import { type JsonObject, parseJson } from "./syntax.js";

function hasOnlyTextKeys(type: DataType): boolean {
  return (type.kind !== "map" || type.key.kind === "string") && childTypes(type).every(hasOnlyTextKeys);
}

/**
 * `from_json(text, schema, options?)`: parses JSON into a struct, an array or a map. Names match with their case.
 * A field of the wrong type is null, and so is every field of malformed text.
 * The options are `mode` (`FAILFAST` makes both an error), `dateFormat` and `timestampFormat`.
 *
 * @example
 * Dataset.from([{ j: '{"a": 1}' }]).select(($) => ({ s: fromJson($.j, "a INT, b STRING") })) // [{ s: { a: 1, b: null } }]
 */
export const fromJson = define("from_json", {
  form: (text: unknown, schema: unknown, options: unknown) =>
    castColumn("from_json", text, schema, optionsArgument(options)),
  arity: [1, 2],
  type(args, site) {
    const { target } = site;
    if (!target || childTypes(target).length === 0 || !hasOnlyTextKeys(target)) {
      const message = "from_json needs a constant schema of a struct, an array or a map. Map keys must be strings.";
      throw new RowcastError("INVALID_ARGUMENT", message);
    }
    checkOptions(args, { mode: /^(permissive|failfast)$/i, dateFormat: /./, timestampFormat: /./ }, site);
    return { params: [accept(args[0], STRING, site)], returns: loosened(target) };
  },
  js(use) {
    const { type } = use;
    const read = presentReader(type, use);
    const strict = /failfast/i.test(optionsOf(use.args).get("mode") ?? "");
    const keepsCorrupt =
      type.kind === "struct" && type.fields.some((f) => f.name === "_corrupt_record" && f.type.kind === "string");
    const ofStructs = type.kind === "array" && type.element.kind === "struct";
    return (text: string) => {
      if (!/[^ \t\n\r]/.test(text)) return null;
      const json = parseJson(text) ?? false;
      let faulty = false;
      const onFault = (): void => {
        faulty = true;
        if (strict) throw failure(use, "INVALID_CAST", `The JSON ${describeValue(text)} does not fit the schema.`);
      };
      const value = read(ofStructs && (json as JsonObject).members ? [json] : json, onFault);
      if (value === undefined) onFault();
      if (type.kind !== "struct") return value ?? null;
      const row = (value ?? read({ members: [] }, onFault)) as Row;
      if (faulty && keepsCorrupt) row._corrupt_record = text;
      return row;
    };
  },
  duckdb: fromJsonOnDuckdb,
  spark: ([text], use, sql) =>
    `from_json(${text}, ${sql.literal(sql.type(use.type), STRING)}${optionsOnSpark(use, sql)})`,
});
