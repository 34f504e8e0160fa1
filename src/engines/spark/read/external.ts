import { RowcastError } from "../../../errors/error.js";
import { missingColumn } from "../../../formats/rows/names.js";
import type { ExternalNode } from "../../../plan/nodes.js";
import { STRING, structType } from "../../../schema/data-type.js";
import { failureOf } from "../connect/failure.js";
import type { Relation } from "../connect/messages.js";
import type { Query } from "../query.js";
import { identifier } from "../syntax.js";
import { fittingRows } from "./checked.js";
import { Nesting } from "./conversion.js";
import { TypedSource } from "./from-typed.js";
import { recordJson, typedFault } from "./typed-rows.js";

/** The payload of an `external` node on Spark. */
export interface External {
  readonly relation: Relation;
  /** Its columns are bound by name and checked. Otherwise they are already those of the node. */
  readonly check?: boolean;
}

const BAD_ROW = /rowcast-row:([\dA-F]*):/;

export async function lowerExternal(
  query: Query,
  { fields, label }: ExternalNode,
  { relation, check }: External,
): Promise<string> {
  const table = query.table(relation);
  if (!check) return `SELECT ${fields.map(({ name }) => identifier(name)).join(", ") || "TRUE"} FROM ${table}`;

  const found = await query.session.schema(relation, query.run.signal);
  const { sql } = query.builder.renderer;
  const source = new TypedSource(new Nesting(sql), label);
  const names = found.map(({ name }) => name);
  const parts = fields.map((field) => {
    const part = source.part(found, field);
    if (!part) throw missingColumn(label, field.name, names, "Correct the schema.");
    return part;
  });
  query.diagnoses.push(async (error) => {
    const hex = BAD_ROW.exec(failureOf(error)?.message ?? "")?.[1];
    if (hex === undefined) return;
    const { code, column, value, reason } = typedFault(fields)(Buffer.from(hex, "hex").toString());
    const place = column === undefined ? label : `${label}, column "${column}"`;
    throw new RowcastError(code, `${place}: ${reason}`, { column, value, cause: failureOf(error) });
  });
  const record = recordJson(
    sql.struct(
      structType(fields),
      parts.map(([, pick]) => pick("parts")),
    ),
  );
  const raise = `raise_error(concat(${sql.literal("rowcast-row:", STRING)}, hex(${record}), ':'))`;
  return fittingRows({ sql: `SELECT struct(*) AS parts, TRUE AS well_formed FROM ${table}`, parts }, raise);
}
