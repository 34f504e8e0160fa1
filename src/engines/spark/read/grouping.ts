import { folderValuesOf } from "../../../files/partition-names.js";
import { badRowError, Fault } from "../../../formats/rows/fault.js";
import { partitionValue } from "../../../formats/rows/partitions.js";
import { type Field, loosened, STRING } from "../../../schema/data-type.js";
import { sparkDialect } from "../dialect.js";
import type { Query } from "../query.js";
import { uploadRows } from "../upload.js";
import { type Conversion, fitting, type Part } from "./conversion.js";
import { type ClusterFile, fileId } from "./listing.js";

/** Items with equal keys, together. A file that is named twice is read twice, which takes Spark two scans. */
export function grouped<Item extends { file: ClusterFile }>(
  items: readonly Item[],
  keyOf: (item: Item) => unknown,
): Item[][] {
  const groups = new Map<string, Item[]>();
  const mentions = new Map<string, number>();
  for (const item of items) {
    const { address } = item.file;
    mentions.set(address, (mentions.get(address) ?? 0) + 1);
    const key = JSON.stringify([keyOf(item), folderValuesOf(item.file).map(([name]) => name), mentions.get(address)]);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The values that `name=value` folders give to the files of one group. */
export interface FolderValues {
  /** A SELECT of the rows of `sql`, which has a column `file`, with the values of that file. */
  attach(sql: string): string;
  /** The field as its folder gives it, if one does. */
  part(field: Field): Part | undefined;
}

/** The values are read here, by the rules of every engine, and joined to the rows on the cluster. */
export async function folderValues(
  query: Query,
  files: readonly ClusterFile[],
  fields: readonly Field[],
): Promise<FolderValues> {
  const given = fields.filter((field) => partitionValue(files[0], field) !== undefined);
  if (given.length === 0) return { attach: (sql) => sql, part: () => undefined };
  const rows = files.map((file) => {
    const values = given.map((field, i) => {
      const value = partitionValue(file, field);
      if (value instanceof Fault) throw badRowError({ file: file.path, line: 1, fault: value.within(field.name) });
      return [`p${i}`, value];
    });
    return { id: fileId(file), ...Object.fromEntries(values) };
  });
  const layout = [
    { name: "id", type: STRING },
    ...given.map(({ type }, i) => ({ name: `p${i}`, type: loosened(type) })),
  ];
  const node = { kind: "local", fields: layout, scalar: false, rows } as const;
  const table = query.table(await uploadRows(query.session, node, Infinity, query.run.signal));
  const lookup = `${table} AS p(${layout.map(({ name }) => name)})`;
  const unlisted = query.builder.renderer.sql.fail("ENGINE_FAILED", "Spark names a file {}, which was not listed.", [
    "file",
  ]);
  const listed = sparkDialect.noPushdown(`if(p.id IS NULL, ${unlisted}, true)`);
  return {
    attach: (sql) =>
      `SELECT /*+ BROADCAST(p) */ * FROM (${sql}) AS r LEFT JOIN ${lookup} ON r.file = p.id WHERE ${listed}`,
    part(field) {
      const conversion: Conversion = { value: (raw) => raw, fits: fitting(field.type) };
      return given.includes(field) ? [conversion, () => `p${given.indexOf(field)}`] : undefined;
    },
  };
}

/** Finds a file by what `_metadata.file_path` says. */
export function byId<Item extends { file: ClusterFile }>(items: readonly Item[]): (id: string) => Item {
  const known = new Map(items.map((item) => [fileId(item.file), item]));
  return (id) => known.get(id) ?? items[0];
}
