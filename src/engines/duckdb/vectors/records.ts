import type { Field, Row } from "../../../schema/data-type.js";
import { canGenerate, generateOnce, quoted, recordLiteral, recordMaker } from "../../codegen.js";

export type Columns = readonly ArrayLike<unknown>[];

/** Makes records from columns. */
export function assembler(fields: readonly Field[]): (columns: Columns, count: number) => Row[] {
  const names = fields.map(({ name }) => name);
  if (!canGenerate()) {
    const make = recordMaker(names);
    return (columns, count) => Array.from({ length: count }, (_, i) => make(columns.map((column) => column[i])));
  }
  const row = recordLiteral(
    names,
    names.map((_, j) => `c${j}[i]`),
  );
  return generateOnce(
    `return([${names.map((_, j) => `c${j}`)}],n)=>{const r=new Array(n);for(let i=0;i<n;i++)r[i]=${row};return r}`,
  );
}

/** Takes checked records apart. A null record gives a null in every column. */
export function splitter(fields: readonly Field[]): (rows: readonly unknown[]) => unknown[][] {
  if (!canGenerate()) return (rows) => fields.map(({ name }) => rows.map((row) => row && (row as Row)[name]));
  const columns = fields.map((_, j) => `c${j}`);
  const copies = fields.map(({ name }, j) => `c${j}[i]=r===null?null:r[${quoted(name)}];`);
  return generateOnce(
    `return rows=>{const n=rows.length${columns.map((column) => `,${column}=new Array(n)`).join("")};
    for(let i=0;i<n;i++){const r=rows[i];${copies.join("")}}return[${columns}]}`,
  );
}
