import { nameKey } from "../../../formats/rows/names.js";
import { parseScalarSql, type Spellings } from "../../../formats/spellings/spark/read.js";
import { childTypes, type DataType, type Field, isNumeric } from "../../../schema/data-type.js";
import { text } from "../syntax.js";
import { type Conversion, fitting, type Nesting, type Part, parsed, scalar } from "./conversion.js";

// A VARIANT has no NaN, infinity or negative zero. As strings they read the same in a column of numbers.
const SPECIAL = String.raw`(?:NaN|-?Infinity|-0(?:\.0+)?)(?=\s*+(?:[,}\]]|\z))`;
const UP_TO_SPECIAL = String.raw`(?s)\G((?:"(?:[^"\\]++|\\.)*+"|(?!(?<![eE])${SPECIAL})[^"])*+)(${SPECIAL})`;

/** The elements of a JSON array as VARIANTs, or null if the text is not one. */
function jsonElements(json: string): string {
  const quoted = `regexp_replace(${json}, ${text(UP_TO_SPECIAL)}, '$1"$2"')`;
  return `try_cast(try_parse_json(if(${json} RLIKE ${text(SPECIAL)}, ${quoted}, ${json})) AS ARRAY<VARIANT>)`;
}

export function jsonObject(variant: string): string {
  return `try_cast(${variant} AS MAP<STRING, VARIANT>)`;
}

/** Converts CSV cells and JSON values. */
export class TextSource {
  constructor(
    private readonly nesting: Nesting,
    private readonly spellings: Spellings,
    /** An inferred string column stands for mixed values, so it takes arrays and objects too. */
    private readonly declared: boolean,
  ) {}

  /** The one value in the text as a VARIANT, or null. Spark's parser alone would ignore whatever follows it. */
  parseJson(json: string): string {
    const { once } = this.nesting.sql;
    return once(
      once(`concat('[', ${json}, ']')`, jsonElements),
      (list) => `if(size(${list}) = 1, get(${list}, 0), NULL)`,
    );
  }

  cell(type: DataType): Conversion {
    if (type.kind === "string") return scalar(type, (raw) => raw, undefined);
    const prepare = (raw: string): string => this.#trimmed(raw, type);
    const { sql } = this.nesting;
    if (childTypes(type).length === 0 && type.kind !== "struct") {
      return { prepare, ...scalar(type, (raw) => parseScalarSql(raw, type, this.spellings, sql), parsed) };
    }
    const { value, fits } = this.json({ ...type, nullable: false });
    return {
      prepare,
      value: (raw) => sql.once(this.parseJson(raw), value),
      fits: fitting(type, fits && ((raw, result) => sql.once(this.parseJson(raw), (json) => fits(json, result)))),
    };
  }

  /** A field of a JSON object, which `jsonObject` has opened. */
  member({ name, type }: Field): Part {
    const { lambda } = this.nesting.sql;
    const alike = lambda(2, (key) => `lower(trim(${key})) = ${text(nameKey(name))}`);
    const pick = (object: string): string =>
      `coalesce(${object}[${text(name)}], try_element_at(map_values(map_filter(${object}, ${alike})), -1))`;
    return [this.json(type), pick];
  }

  json(type: DataType): Conversion {
    const { once } = this.nesting.sql;
    const mayBeBlank = type.kind !== "string" && type.kind !== "binary";
    const isNull = (json: string): string =>
      `is_variant_null(${json})${mayBeBlank && childTypes(type).length === 0 ? ` OR trim(CAST(${json} AS STRING)) = ''` : ""}`;
    return { prepare: (raw) => once(raw, (json) => `if(${isNull(json)}, NULL, ${json})`), ...this.#present(type) };
  }

  #present(type: DataType): Conversion {
    const { nesting } = this;
    switch (type.kind) {
      case "array":
        return nesting.array(type, this.json(type.element), (raw) => `try_cast(${raw} AS ARRAY<VARIANT>)`);
      case "map":
        return nesting.map(type, this.cell({ ...type.key, nullable: false }), this.json(type.value), jsonObject);
      case "struct":
        return nesting.struct(
          type,
          type.fields.map((field) => this.member(field)),
          jsonObject,
        );
      default:
        return scalar(type, (raw) => this.#scalar(raw, type), parsed);
    }
  }

  #scalar(json: string, type: DataType): string {
    const { sql } = this.nesting;
    const content = `CAST(${json} AS STRING)`;
    const opener = `left(to_json(${json}), 1)`;
    if (type.kind === "string")
      return this.declared && !type.anyJson ? `if(${opener} IN ('{', '['), NULL, ${content})` : content;
    const read = (spellings: Spellings): string => parseScalarSql(`trim(${content})`, type, spellings, sql);
    if (type.kind === "boolean") return `if(${opener} IN ('"', 't', 'f'), ${read({})}, NULL)`;
    if (!isNumeric(type)) return `if(${opener} = '"', ${read(this.spellings)}, NULL)`;
    const { decimal, formatted } = this.spellings;
    return decimal || formatted ? `if(${opener} = '"', ${read(this.spellings)}, ${read({})})` : read({});
  }

  #trimmed(raw: string, type: DataType): string {
    // Empty bytes are written as empty text.
    if (type.kind === "binary") return raw;
    return this.nesting.sql.once(raw, (cell) => `if(trim(${cell}) = '', NULL, trim(${cell}))`);
  }
}
