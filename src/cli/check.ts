import type { BadRow } from "../formats/rows/fault.js";
import type { ListedSource } from "../formats/rows/listed-source.js";
import { rejectsFile, requireNotInput } from "../formats/rows/rejects.js";
import { fieldsOf } from "../schema/declare.js";
import { type Command, withFlagNames } from "./arguments.js";
import { countRows, type Input, type Terminal } from "./input.js";

export async function check({ backend, source }: Input, command: Command, terminal: Terminal): Promise<number> {
  const fields = fieldsOf(command.schema);
  const { rejects } = command.options;
  if (rejects !== undefined) await requireNotInput(rejects, source.files);
  const save = rejects === undefined ? undefined : await rejectsFile(rejects);
  const most = command.rows ?? Number.POSITIVE_INFINITY;
  let bad = 0;
  const watched: ListedSource = {
    ...source,
    async reject(rows) {
      const listed = rows.slice(0, Math.max(0, most - bad));
      if (listed.length > 0) terminal.out(listed.map(report).join("\n"));
      bad += rows.length;
      await save?.(rows);
    },
  };
  const total = (await countRows(backend, watched, fields)) + bad;
  const rows = `${total} ${total === 1 ? "row" : "rows"}`;
  terminal.out(bad === 0 ? `${rows} checked, all good.` : `${rows} checked, ${bad} bad.`);
  return bad === 0 ? 0 : 1;
}

/** In the form `file:line:` that editors follow. */
function report({ file, line, fault: { column, reason } }: BadRow): string {
  return `${file}:${line}: ${column === undefined ? "" : `column ${JSON.stringify(column)}: `}${withFlagNames(reason)}`;
}
