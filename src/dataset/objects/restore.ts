import type { NodeOf, Plan } from "../../plan/nodes.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { inputsOf } from "../../plan/traverse.js";
import type { Field, Row } from "../../schema/data-type.js";
import { findField, isPlainObject, isRecord, setField } from "../../schema/fields.js";
import type { Chunk } from "../execution/chunks.js";
import type { Part } from "../execution/flow.js";
import { type Bound, OBJECT_COLUMNS } from "./bind.js";

/** A column of a step's result. Unless it is computed, it is the column `from` of one side. */
interface Output extends Field {
  readonly side?: number;
  readonly from?: string;
}

function traced(field: Field, root: Plan, sides: readonly Plan[]): Output {
  let { name } = field;
  for (let node: Plan | undefined = root; node; ) {
    if (sides.includes(node)) return { ...field, side: sides.indexOf(node), from: name };
    if (node.kind === "aggregate") break;
    if (node.kind === "project") {
      const expression = node.expressions[node.fields.findIndex((each) => each.name === name)];
      if (expression.kind !== "column") break;
      name = expression.name;
    }
    node = inputsOf(node).find(({ fields }) => fields.some((each) => each.name === name));
  }
  return field;
}

function isObjectColumn({ name, from = name }: Output): boolean {
  return (OBJECT_COLUMNS as readonly string[]).includes(from);
}

const no = (): boolean => false;
const yes = (): boolean => true;

/** Whether a node may repeat a row or pair it with another, so that each result must be an object of its own. */
const MAKES_ROWS: { readonly [Kind in Plan["kind"]]: (node: NodeOf<Kind>) => boolean } = {
  generate: yes,
  replicate: yes,
  oversample: yes,
  join: ({ how }) => how !== "semi" && how !== "anti",
  local: no,
  range: no,
  scan: no,
  imported: no,
  external: no,
  project: no,
  filter: no,
  closure: no,
  dedupe: no,
  sort: no,
  limit: no,
  sample: no,
  repartition: no,
  cache: no,
  window: no,
  aggregate: no,
  union: no,
  set: no,
};

export function makesRows(plan: Plan): boolean {
  return someNode(plan, (node) => MAKES_ROWS[node.kind](node as never));
}

/** A step's plan, and the function that turns its rows back into the user's objects. */
export function restored(bound: Bound, chunks: readonly Chunk[]): Part {
  const { plan, sides, viewer } = bound;
  const outputs = plan.fields.map((field) => traced(field, plan, sides));
  const columns = outputs.filter((output) => !isObjectColumn(output));
  const objects = outputs.filter(isObjectColumn);
  const computed: Computed = (row, { name, type }, replaces) => viewer.original(row[name], type, replaces);
  // What was known of the columns that the step did not name still holds.
  const unnamed = objects.flatMap(({ side = 0 }) =>
    chunks[side].fields.filter(({ name }) => !findField(sides[side].fields, name) && !findField(columns, name)),
  );
  const layout = { fields: [...columns.map(({ name, type }) => ({ name, type })), ...unnamed], scalar: plan.scalar };
  if (plan.scalar) {
    const missing = outputs[0].from && chunks.every(({ rows }) => !rows.includes(null)) ? undefined : null;
    return { plan, layout, restore: (value) => viewer.original(value, plan.fields[0].type) ?? missing };
  }
  const isCopy = objects.length === 1 && !(sides.length > 1 && makesRows(plan));
  const restore = isCopy ? copier(bound, outputs, computed) : assembler(columns, objects, computed);
  return { plan, layout, restore: restore as (row: unknown) => unknown };
}

type Computed = (row: Row, field: Field, replaces?: unknown) => unknown;

/** For a step that makes new records: `select`, an aggregate or a join. Only a join keeps a side's absent keys absent. */
function assembler(columns: readonly Output[], objects: readonly Output[], computed: Computed): (row: Row) => Row {
  const holders = columns.map(({ side }) => objects.find((object) => object.side === side)?.name);
  return (row) => {
    const result: Row = {};
    for (let i = 0; i < columns.length; i++) {
      const { name, from } = columns[i];
      const holder = holders[i];
      const object = holder === undefined ? undefined : row[holder];
      if (!isRecord(object)) setField(result, name, computed(row, columns[i]));
      else if (row[name] !== null || Object.hasOwn(object, from as string))
        setField(result, name, object[from as string]);
    }
    return result;
  };
}

/** For a step that chooses, copies or changes rows. */
function copier({ plan, sides }: Bound, outputs: readonly Output[], computed: Computed): (row: Row) => unknown {
  const at = outputs.findIndex(isObjectColumn);
  const holder = outputs[at].name;
  const isChanged = ({ name, from }: Output): boolean => from !== name;
  const [placed, appended] = [outputs.slice(0, at).filter(isChanged), outputs.slice(at + 1)];
  const replaced = sides[0].fields
    .slice(0, -1)
    .map(({ name }) => name)
    .filter((name) => !outputs.some((output) => output.name === name && !isChanged(output)));
  if (placed.length + appended.length + replaced.length === 0 && !makesRows(plan)) return (row) => row[holder];

  // A new column takes the place of the one with its name, of the one that it renames, or of the first that goes.
  const places = new Map(replaced.map((name): [string, Output[]] => [name, []]));
  for (const output of placed)
    (places.get(output.name) ?? places.get(output.from as string) ?? places.get(replaced[0]) ?? appended).push(output);
  const inPlace = [...places].every(([name, list]) => list.length === 1 && list[0].name === name && !list[0].from);
  // The share of an absent amount is absent too.
  const shares = someNode(plan, ({ kind }) => kind === "replicate");
  const put = (copy: Row, object: Row, row: Row, list: readonly Output[]): void => {
    for (const output of list) {
      if (shares && list !== appended && row[output.name] === null && object[output.name] === undefined) continue;
      const renames = list !== appended && replaced.includes(output.from as string);
      if (output.from === undefined || !renames)
        setField(
          copy,
          output.name,
          computed(row, output, replaced.includes(output.name) ? object[output.name] : undefined),
        );
      else if (output.from in object) setField(copy, output.name, object[output.from]);
    }
  };
  return (row) => {
    const object = row[holder];
    if (!isRecord(object) && places.size + appended.length === 0) return object;
    const source = isRecord(object) ? object : {};
    const copy: Row = inPlace ? { ...source } : {};
    if (inPlace) put(copy, source, row, placed);
    else {
      for (const key of Reflect.ownKeys({ ...source }) as string[]) {
        const list = places.get(key);
        if (list) put(copy, source, row, list);
        else setField(copy, key, source[key]);
      }
      for (const [key, list] of places) if (!Object.hasOwn(source, key)) put(copy, source, row, list);
    }
    put(copy, source, row, appended);
    return isPlainObject(source) ? copy : Object.setPrototypeOf(copy, Object.getPrototypeOf(source));
  };
}
