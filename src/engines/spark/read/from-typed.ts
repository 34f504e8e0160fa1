import { RowcastError } from "../../../errors/error.js";
import { DATE_YEARS, type Years } from "../../../formats/parquet/limits.js";
import { nameFinder } from "../../../formats/rows/names.js";
import { type DataType, type Field, isFloating, isNumeric, sameType, typeName } from "../../../schema/data-type.js";
import type { SparkField, SparkType } from "../connect/messages.js";
import { fromSparkType, sparkTypeName } from "../spark-type.js";
import { identifier, literalSql, text, typeSql } from "../syntax.js";
import { type Conversion, type Nesting, type Part, scalar } from "./conversion.js";

const isTime = ({ kind }: DataType): boolean => kind === "date" || kind === "timestamp";

/** Converts the columns of Parquet files, tables and queries, which have types of their own. Nothing is rounded. */
export class TypedSource {
  constructor(
    private readonly nesting: Nesting,
    /** The source, for messages. */
    private readonly label: string,
    /** The years that a date or timestamp may have. */
    private readonly years: Years = DATE_YEARS,
    /** The zone of timestamps that have none. */
    private readonly timeZone?: string,
  ) {}

  /** Finds a field by name among those of a row or struct. Undefined if there is none. */
  part(found: readonly SparkField[], { name, type }: Field, path = name): Part | undefined {
    const source = found[nameFinder(found.map((field) => field.name))(name)[0]];
    return source && [this.#conversion(source.dataType, type, path), (row) => `${row}.${identifier(source.name)}`];
  }

  #conversion(source: SparkType, type: DataType, path: string): Conversion {
    const { nesting } = this;
    const { array, map, struct } = source;
    if (source.null) return absent(type)[0];
    if (array && type.kind === "array")
      return nesting.array(type, this.#conversion(array.elementType, type.element, path));
    if (map && type.kind === "map") {
      const key = this.#conversion(map.keyType, type.key, path);
      return nesting.map(type, key, this.#conversion(map.valueType, type.value, path));
    }
    if (struct && type.kind === "struct") {
      const part = (field: Field): Part =>
        this.part(struct.fields, field, `${path}.${field.name}`) ?? absent(field.type);
      return nesting.struct(type, type.fields.map(part));
    }
    const own = fromSparkType(source);
    const plain = own && ((isNumeric(own) && isNumeric(type)) || (isTime(own) && isTime(type)) || sameType(own, type));
    if (plain) {
      const conversion = converted(own, type, this.years);
      const { timeZone } = this;
      const local = type.kind === "timestamp" && (source.timestampNtz || source.timestampNtzNanos);
      if (!local || timeZone === undefined) return conversion;
      return { ...conversion, value: (raw) => `to_utc_timestamp(${conversion.value(raw)}, ${text(timeZone)})` };
    }
    const message = `Column "${path}" of ${this.label} is ${sparkTypeName(source)}, which cannot be read as ${typeName(type)}. Declare the type that it has, then cast it.`;
    throw new RowcastError("TYPE_MISMATCH", message, { column: path });
  }
}

/** A field that the source does not have. */
export function absent(type: DataType): Part {
  const nothing = literalSql(null, type);
  return [scalar(type, () => nothing, undefined), () => nothing];
}

function yearStart(year: number, type: DataType): string {
  return `CAST(make_date(${year}, 1, 1) AS ${typeSql(type)})`;
}

function converted(own: DataType, type: DataType, [first, last]: Years): Conversion {
  // Also a narrow integer, a FLOAT or a timestamp without a zone becomes the type that holds it.
  const widened = (raw: string): string => `CAST(${raw} AS ${typeSql(own)})`;
  const value = (raw: string): string => `try_cast(${widened(raw)} AS ${typeSql(type)})`;
  const range = isTime(type)
    ? `${yearStart(first, type)} AND ${yearStart(last + 1, type)}`
    : type.kind === "long" && `${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;
  const inRange = range ? (_: string, result: string): string => `${result} BETWEEN ${range}` : undefined;
  if (typeSql(own) === typeSql(type)) return scalar(type, widened, inRange);
  if (isFloating(type) && own.kind !== "long") return scalar(type, value, undefined);
  const unchanged = (raw: string, result: string): string =>
    `try_cast(${result} AS ${typeSql(own)}) = ${widened(raw)}${inRange ? ` AND ${inRange(raw, result)}` : ""}`;
  return scalar(type, value, unchanged);
}
