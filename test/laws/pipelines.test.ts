import fc from "fast-check";
import { lit, RowcastError, t } from "rowcast";
import { describe, expect, it } from "vitest";
import { runs, type Table, tables } from "../support/arbitraries.js";
import { canonical, engines, memory, onSpark } from "../support/engines.js";
import { memoryPaths, planOf, unoptimised } from "../support/plans.js";
import { type Choice, orderable, REWRITTEN, STEPS, type Step, UNSUITED } from "./steps.js";

const MOST_ROWS = 400;

const small = fc.integer({ min: -1, max: 3 });
const sources = tables(
  {},
  {
    n: [t.int, fc.nat(3)],
    nn: [t.long.nullable(), fc.option(small)],
    xs: [t.array(t.int.nullable()).nullable(), fc.option(fc.array(fc.option(small), { maxLength: 3 }))],
  },
);
/** For each step, the numbers from which it is chosen. */
const recipes = fc.array(fc.array(fc.noBias(fc.nat(9999)), { minLength: 24, maxLength: 24 }), {
  minLength: 1,
  maxLength: 8,
  size: "max",
});

interface Pipeline {
  readonly steps: Step[];
  /** The order of the result is defined. */
  ordered: boolean;
}

/** Chooses steps that suit the columns so far. One that depends on order gets a full sort first, where there is no order. */
async function compose({ rows, schema }: Table, recipe: number[][], risky: boolean): Promise<Pipeline> {
  const pipeline: Pipeline = { steps: [], ordered: !onSpark };
  let dataset = memory.from(rows, schema);
  for (const [position, numbers] of recipe.entries()) {
    const { fields } = await planOf(dataset);
    let used = 0;
    const pick: Choice["pick"] = (items) => {
      if (items.length === 0) throw UNSUITED;
      return items[numbers[used++ % numbers.length] % items.length];
    };
    try {
      const step = pick(pick([STEPS, STEPS, STEPS, REWRITTEN]))({ fields, fresh: `c${position}`, risky, pick });
      const names = orderable(fields);
      const sorts = step.needsOrder && !pipeline.ordered && !risky;
      if (sorts && names.length < fields.length) continue;
      const steps = sorts ? [{ text: "orderBy(all)", apply: (input) => input.orderBy(...names) }, step] : [step];
      const next = steps.reduce((input, { apply }) => apply(input), dataset);
      // Without rows, a closure's types cannot be learnt; a risky step may fail here already.
      const size = await next.take(MOST_ROWS).then(
        ({ length }) => length,
        (error) => (risky ? 1 : Promise.reject(error)),
      );
      if (size === MOST_ROWS || (size === 0 && /[mM]ap|explodeWith/.test(step.text))) continue;
      await planOf(next);
      dataset = next;
      pipeline.steps.push(...steps);
      pipeline.ordered = (pipeline.ordered || sorts === true) && !step.endsOrder;
    } catch (error) {
      if (error !== UNSUITED && !(risky && isDataError(error))) throw error;
    }
  }
  return pipeline;
}

function isDataError(error: unknown): boolean {
  return (
    error instanceof RowcastError && /^(DIVIDE_BY_ZERO|INVALID_(INDEX|COUNT)|EXPECTATION_FAILED)$/.test(error.code)
  );
}

function check(
  numRuns: number,
  risky: boolean,
  compare: (build: (engine) => any, pipeline: Pipeline) => Promise<void>,
): Promise<void> {
  const property = fc.asyncProperty(sources, recipes, async (table, recipe) => {
    const pipeline = await compose(table, recipe, risky);
    const build = (engine) =>
      pipeline.steps.reduce((input, { apply }) => apply(input), engine.from(table.rows, table.schema));
    await compare(build, pipeline).catch(async (cause) => {
      const source = await memory.from(table.rows, table.schema).schemaString();
      throw new Error(`${source}\n${pipeline.steps.map(({ text }) => text).join("\n")}\n${cause.message}`, { cause });
    });
  });
  return fc.assert(property, runs(numRuns));
}

describe("random pipelines", () => {
  it.each(engines.filter((engine) => engine !== memory))(
    "give the memory engine's rows and schema on $name, with the optimiser on and off",
    (engine) =>
      check(onSpark ? 25 : 80, false, async (build, { ordered }) => {
        const spelt = (rows: unknown[]) => (ordered ? rows.map(canonical) : rows.map(canonical).sort());
        const [reference, dataset] = [build(memory), build(engine)];
        const expected = spelt(reference.toArray());
        expect(spelt(await dataset.collect())).toEqual(expected);
        expect(spelt(await unoptimised(dataset))).toEqual(expected);
        expect(await dataset.count()).toBe(expected.length);
        expect(await dataset.schemaString()).toBe(await reference.schemaString());
      }),
  );

  if (onSpark) return;

  it("give the same rows, or all fail, on every path of the memory engine", () =>
    check(250, true, async (build, { ordered }) => {
      // Which of two errors comes first is left open.
      const outcome = (work: Promise<unknown[]>) =>
        work.then(
          (rows) => (ordered ? rows : rows.map(canonical).sort()),
          (error) => (isDataError(error) ? "fails" : Promise.reject(error)),
        );
      const outcomes = await Promise.all(memoryPaths.map(({ run }) => outcome(run(build(memory)))));
      const half = outcomes.length / 2;
      for (const [i, { name }] of memoryPaths.entries())
        expect(outcomes[i], name).toStrictEqual(outcomes[i < half ? 0 : half]);
      // A filter that moves toward the source may spare a row its error, but no rewrite adds one.
      if (outcomes[half] !== "fails") expect(outcomes[0]).toStrictEqual(outcomes[half]);
      const counted = await outcome(
        build(memory)
          .count()
          .then((count) => [count]),
      );
      const ones = build(memory).select(() => ({ one: lit(1) }));
      expect(counted).toEqual(await outcome(ones.collect().then(({ length }) => [length])));
      const slowly = await outcome(unoptimised(ones).then(({ length }) => [length]));
      if (slowly !== "fails") expect(counted).toEqual(slowly);
    }));
});
