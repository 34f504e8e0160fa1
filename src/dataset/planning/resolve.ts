import { RowcastError } from "../../errors/error.js";
import { literal } from "../../expression/expression.js";
import type { Plan } from "../../plan/nodes.js";
import { kept, NO_COLUMN_LEFT, project } from "../../plan/steps/project.js";
import { postOrder } from "../../plan/traverse.js";
import type { Layout } from "../../schema/data-type.js";
import { findField } from "../../schema/fields.js";
import { NOTHING } from "../../schema/infer.js";
import type { Draft, Table } from "./draft.js";
import { isPrepared } from "./prepared.js";

const OPTIONAL_FIELDS = " If it is an optional field that no row has, use Dataset.of, or pass the schema argument.";
const OWN_KEYS = " Objects become a table of their own keys, so select a getter or an optional field before they do.";

/** The draft of one more step. It is built now if it can be, so that a mistake is reported where it is made. */
export function derive(
  inputs: readonly Draft[],
  build: (...inputs: Plan[]) => Plan,
  closed?: boolean,
  key?: string,
): Draft {
  const [first, second = first] = inputs;
  const draft: Draft = {
    backend: first.backend,
    inputs,
    build: (plans) => build(...plans),
    immediate: first.immediate && second.immediate,
    chunked: first.chunked || second.chunked,
    async: first.async || second.async,
    objects: first.objects || second.objects,
    closed,
    key,
    built: undefined,
  };
  if (draft.immediate && (key === undefined || !isPrepared(draft))) resolveNow(draft);
  return draft;
}

/** The plan of an immediate draft. Arrays are read to their end only if their first rows do not suit the step. */
export function resolveNow(draft: Draft): Plan {
  try {
    return lastBuilt(draft).plan;
  } catch (error) {
    if (!isAboutColumns(error)) throw error;
    return resolveCurrent(draft).plan;
  }
}

function lastBuilt(draft: Draft): Table {
  if (draft.needs?.kind === "array") return draft.needs.table(false);
  return draft.built?.table ?? buildTable(draft, draft.inputs.map(lastBuilt));
}

/** The table of an immediate draft, for what its arrays hold now. */
export function resolveCurrent(root: Draft): Table {
  const chain: Draft[] = [];
  let source = root;
  for (; source.inputs.length === 1; source = source.inputs[0]) chain.push(source);
  // Most small pipelines are a plain chain, for which a general traversal would take much of the time.
  if (source.inputs.length === 0) {
    let table = current(source, []);
    for (let i = chain.length - 1; i >= 0; i--) table = buildTable(chain[i], [table]);
    return table;
  }
  const tables = new Map<Draft, Table>();
  const tableOf = (draft: Draft): Table => tables.get(draft) as Table;
  for (const draft of postOrder(root, ({ inputs }) => inputs))
    tables.set(draft, current(draft, draft.inputs.map(tableOf)));
  return tableOf(root);
}

function current(draft: Draft, inputs: readonly Table[]): Table {
  return draft.needs?.kind === "array" ? draft.needs.table(true) : buildTable(draft, inputs);
}

/** Builds one draft over the tables of its inputs. */
export function buildTable(draft: Draft, inputs: readonly Table[], inferred?: Layout): Table {
  const { built } = draft;
  if (built?.inputs.length === inputs.length && built.inputs.every((input, i) => input === inputs[i]))
    return built.table;
  let table: Table;
  try {
    table = inputs.some(({ open }) => open)
      ? buildOpen(draft, inputs, inferred)
      : {
          plan: draft.build(
            inputs.map(({ plan }) => plan),
            inferred,
          ),
        };
  } catch (error) {
    throw explained(error, draft);
  }
  if (draft.outerSuffix && inputs[0].open && !inputs[1].open) requireClash(table.plan, draft.outerSuffix);
  if (draft.immediate && !draft.chunked) draft.built = { table, inputs };
  else if (draft.immediate) draft.built ??= { table, inputs: [table] };
  return table;
}

function buildOpen(draft: Draft, inputs: readonly Table[], inferred: Layout | undefined): Table {
  const open = !draft.closed;
  const padded = (plans: Plan[]): Plan => buildPadded(draft, plans, inputs, inferred);
  const assumed = (): Plan => padded(inputs.map(({ plan }) => plan));
  if (!inputs.some(({ fallback }) => fallback)) return { plan: assumed(), open };
  const attempt = (build: () => Plan): Plan | undefined => {
    try {
      return build();
    } catch (error) {
      if (!isAboutColumns(error)) throw error;
      return undefined;
    }
  };
  const unassuming = (): Plan => padded(inputs.map(({ plan, fallback }) => fallback ?? plan));
  const plan = attempt(assumed);
  return plan ? { plan, open, fallback: attempt(unassuming) } : { plan: unassuming(), open };
}

/** For a join whose left side has unknown columns. If the suffix renamed nothing, it has missed a clash. */
export function requireClash({ fields }: Plan, suffix: string): void {
  if (fields.some(({ name }) => name.endsWith(suffix))) return;
  throw new RowcastError(
    "SCHEMA_MISMATCH",
    "The left side of join has no rows and no schema, so the suffix cannot tell which names clash. Use Dataset.from with a schema, or rename the right side's columns.",
  );
}

/** Builds a step, giving an input whose columns are unknown a column of nulls for each that the step names. */
function buildPadded(draft: Draft, plans: Plan[], inputs: readonly Table[], inferred: Layout | undefined): Plan {
  for (;;) {
    try {
      return draft.build(plans, inferred);
    } catch (error) {
      // The input has no rows, and its unknown columns are left.
      if (plans.length === 1 && error instanceof RowcastError && error.message === NO_COLUMN_LEFT)
        return inputs[0].plan;
      const column = isAboutColumns(error) ? error.column : undefined;
      if (column === undefined) throw error;
      const lacking = plans.findIndex(({ fields }, i) => inputs[i].open && !findField(fields, column));
      if (lacking < 0) throw error;
      plans[lacking] = project(plans[lacking], [...kept(plans[lacking].fields), [column, literal(null, NOTHING)]]);
    }
  }
}

/** Whether other types for the input's columns might have avoided the error. */
export function isAboutColumns(error: unknown): error is RowcastError {
  return (
    error instanceof RowcastError &&
    /^(UNKNOWN_COLUMN|DUPLICATE_COLUMN|TYPE_MISMATCH|SCHEMA_MISMATCH)$/.test(error.code)
  );
}

/** Whether the draft's own rows come from JavaScript without a schema. */
export function infersTypes({ needs }: Draft): boolean {
  if (needs?.kind === "closure" && needs.filters) return false;
  return needs !== undefined && "origin" in needs && !needs.layout;
}

/** Says why a column may be unknown where the columns were inferred from rows. */
export function explained(error: unknown, draft: Draft): unknown {
  if (!(error instanceof RowcastError) || error.code !== "UNKNOWN_COLUMN") return error;
  const sources = postOrder(draft, (node) => (node !== draft && node.closed ? [] : node.inputs));
  const advice = sources.some(({ objects, padded }) => objects && !padded) ? OWN_KEYS : OPTIONAL_FIELDS;
  if (!sources.some(infersTypes) || error.message.endsWith(advice)) return error;
  return new RowcastError(error.code, error.message + advice, { column: error.column });
}
