import { suggestion } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import {
  arrayType,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  type Field,
  INT,
  LONG,
  MAX_NESTING,
  MAX_PRECISION,
  mapType,
  type ScalarKind,
  STRING,
  structType,
  TIMESTAMP,
  type UntypedKind,
  withNullable,
} from "./data-type.js";
import { requireDistinctNames } from "./fields.js";
import { Tokens } from "./tokens.js";

const SIMPLE = new Map<string, DataType>(
  Object.entries({
    string: STRING,
    boolean: BOOLEAN,
    binary: BINARY,
    int: INT,
    integer: INT,
    bigint: LONG,
    long: LONG,
    double: DOUBLE,
    date: DATE,
    timestamp: TIMESTAMP,
    timestamp_ltz: TIMESTAMP,
  } satisfies Record<Exclude<ScalarKind, UntypedKind | "number" | "decimal"> | "integer" | "timestamp_ltz", DataType>),
);

/** Spark types that rowcast holds in a wider one. A schema may name them; a cast or from_json may not, as its result would differ from Spark's. */
const WIDENED = new Map<string, DataType>(
  Object.entries({
    tinyint: INT,
    byte: INT,
    smallint: INT,
    short: INT,
    float: DOUBLE,
    real: DOUBLE,
    timestamp_ntz: TIMESTAMP,
  }),
);

export function checkedDecimal(precision: number, scale: number): DecimalType {
  if (
    Number.isInteger(precision) &&
    Number.isInteger(scale) &&
    precision >= 1 &&
    precision <= MAX_PRECISION &&
    scale >= 0 &&
    scale <= precision
  ) {
    return decimalType(precision, scale);
  }
  throw new RowcastError(
    "INVALID_ARGUMENT",
    `decimal(${precision}, ${scale}) needs a precision from 1 to ${MAX_PRECISION}, and a scale from 0 to the precision.`,
  );
}

/** Parses `id STRING NOT NULL, xs ARRAY<INT>`. */
export function parseFields(text: string): Field[] {
  const tokens = new Tokens(text);
  return tokens.finish(readFields(tokens, "schema"));
}

/** Parses one type, or a list of fields as a struct. */
export function parseType(text: string, purpose: "schema" | "cast"): DataType {
  const tokens = new Tokens(text);
  const isFieldList = tokens.seesName(1) || tokens.peek(1).text === ":";
  return tokens.finish(isFieldList ? structType(readFields(tokens, purpose)) : readType(tokens, purpose));
}

function readFields(tokens: Tokens, purpose: "schema" | "cast"): Field[] {
  const fields = tokens.list((): Field => {
    const name = tokens.name();
    tokens.accept(":");
    const type = withNullable(readType(tokens, purpose), !tokens.accept("not", "null"));
    if (tokens.accept("comment") && tokens.next().kind !== "string")
      throw tokens.error("expected the text of the comment");
    return { name, type };
  });
  requireDistinctNames(fields);
  return fields;
}

/** Reads a type. It is non-null itself; what it holds is nullable, as in Spark. */
export function readType(tokens: Tokens, purpose: "schema" | "cast"): DataType {
  const { at, kind } = tokens.peek();
  if (kind !== "word") throw tokens.error("expected a type");
  const word = tokens.next().text.toLowerCase();
  const inner = (): DataType => readType(tokens, purpose);
  const angled = (read: () => DataType): DataType => {
    tokens.expect("<");
    const type = tokens.nested(MAX_NESTING, read);
    tokens.expect(">");
    return type;
  };
  switch (word) {
    case "array":
      return angled(() => arrayType(withNullable(inner())));
    case "map":
      return angled(() => {
        const key = inner();
        tokens.expect(",");
        return mapType(key, withNullable(inner()));
      });
    case "struct":
      return angled(() => structType(readFields(tokens, purpose)));
    case "decimal":
    case "dec":
    case "numeric": {
      const [precision = 10, scale = 0] = readSizes(tokens, 2);
      return checkedDecimal(precision, scale);
    }
    case "varchar":
    case "char":
      readSizes(tokens, 1);
      return STRING;
  }
  const widened = WIDENED.get(word);
  if (widened && purpose === "cast")
    throw new RowcastError(
      "UNSUPPORTED",
      `rowcast has no type ${word.toUpperCase()}. Use ${widened.kind.toUpperCase()}.`,
    );
  const type = widened ?? SIMPLE.get(word);
  if (type) return type;
  const { message } = tokens.error(`unknown type ${word.toUpperCase()}`, at);
  throw new RowcastError("SYNTAX_ERROR", message + suggestion(word, SIMPLE.keys()));
}

function readSizes(tokens: Tokens, most: number): number[] {
  if (!tokens.accept("(")) return [];
  const sizes = tokens.list(() => {
    if (tokens.peek().kind !== "number") throw tokens.error("expected a number");
    return Number(tokens.next().text);
  });
  if (sizes.length > most) throw tokens.error("too many numbers");
  tokens.expect(")");
  return sizes;
}
