import { RowcastError } from "rowcast";
import { childTypes, type DataType } from "../../../src/schema/data-type.js";
import { type Answer, agree, FAILS, plain } from "./answer.js";
import type { Trial } from "./case.js";
import { sparkType } from "./literals.js";
import { memory, run, type Subject, typeOf } from "./run.js";

const MOST_LISTED = 2;

/** Whether the value has a null where its type has none. */
function breaks(value: any, type: DataType): boolean {
  if (value === null) return !type.nullable;
  if (type.kind === "struct") return type.fields.some((field) => breaks(value[field.name], field.type));
  const [first, second] = childTypes(type);
  if (second) return [...value].some(([key, item]) => breaks(key, first) || breaks(item, second));
  return first !== undefined && value.some((item: unknown) => breaks(item, first));
}

/** One expression, and what every engine must give for it. */
interface Expectation {
  readonly sql: string;
  readonly values: readonly unknown[];
  /** The rows that must fail, with the error of the memory engine. */
  readonly failures: ReadonlyMap<number, RowcastError>;
}

function show(value: unknown): string {
  if (value instanceof RowcastError) return `${value.code} (${value.message.slice(0, 300)})`;
  return value === FAILS ? "a failure" : JSON.stringify(value);
}

/** Tells apart the ways in which one function fails, whatever the values in its messages. */
function kindOfFailure(sql: string, { code, message }: RowcastError): string {
  return `${/^\w+\(|[^\w\s(]+/.exec(sql)} ${code} ${message.replace(/".*"|\S*\d\S*/gs, "").slice(0, 24)}`;
}

/** Compares engines with Spark's answers to one trial, and collects the differences. */
class Comparison {
  readonly differences: string[] = [];

  constructor(private readonly trial: Trial) {}

  private differ(engine: Subject, sql: string, row: number | undefined, ours: unknown, theirs: unknown): void {
    const start = `${engine.name}: ${sql} `;
    if (this.differences.filter((line) => line.startsWith(start)).length === MOST_LISTED) return;
    const { kind, table } = this.trial;
    const used = Object.entries(table[row ?? -1] ?? {}).filter(([name]) => new RegExp(`\\b${name}\\b`).test(sql));
    const given = row === undefined ? "" : kind ? `at ${row} ` : `for ${show(plain(Object.fromEntries(used)))} `;
    this.differences.push(`${start}${given}gives ${show(ours)}, not ${show(theirs)}`);
  }

  /** The deliberate failures: a refusal that the case allows, and a long past 2^53. */
  private excused({ code, message }: RowcastError, value: unknown): boolean {
    if (code === "UNSUPPORTED") return this.trial.mayRefuse === true;
    return code === "OVERFLOW" && /2\^53/.test(message) && /\dn"/.test(JSON.stringify(value) ?? "");
  }

  /** The memory engine's value or error for each row. Only rows that may fail cost a run each. */
  private async outcomes(sql: string, expected: readonly unknown[]): Promise<unknown[]> {
    const { trial } = this;
    const sound = trial.table.filter((_, row) => expected[row] !== FAILS);
    const together = await run(memory, trial, [sql], sound);
    const outcomes: unknown[] = [];
    for (const [row, given] of trial.table.entries()) {
      const alone = expected[row] === FAILS || !Array.isArray(together);
      const result = alone ? await run(memory, trial, [sql], [given]) : together;
      outcomes.push(Array.isArray(result) ? result[0].shift() : result);
    }
    return outcomes;
  }

  /** Checks the memory engine in full, and learns from it which code each failure has. */
  async inMemory(sql: string, answer: Answer): Promise<Expectation | undefined> {
    const { trial } = this;
    const first = await run(memory, trial, [sql], trial.kind || !answer ? trial.table : []);
    if (!answer) {
      if (Array.isArray(first)) this.differ(memory, sql, undefined, "values", FAILS);
      return undefined;
    }
    const { values } = answer;
    if (!Array.isArray(first)) {
      // A fault that no row escapes may be reported as soon as the step is built.
      const certain = values.includes(FAILS) && values.every((value) => value === FAILS || value === null);
      if (!certain && !this.excused(first, values)) this.differ(memory, sql, undefined, first, "values");
      return undefined;
    }
    const type = await typeOf(trial, sql);
    if (sparkType(type) !== answer.type) this.differ(memory, `typeof(${sql})`, undefined, sparkType(type), answer.type);
    const outcomes = trial.kind ? first[0] : await this.outcomes(sql, values);
    const failures = new Map<number, RowcastError>();
    for (const [row, expected] of values.entries()) {
      const outcome = outcomes[row];
      if (outcome instanceof RowcastError) {
        failures.set(row, outcome);
        const fair = expected === FAILS ? outcome.code !== "ENGINE_FAILED" : this.excused(outcome, expected);
        if (!fair) this.differ(memory, sql, row, outcome, expected);
      } else if (!agree(plain(outcome), expected, trial)) this.differ(memory, sql, row, plain(outcome), expected);
      else if (breaks(outcome, type)) this.differ(memory, sql, row, "a null", "what its type allows");
    }
    return { sql, values, failures };
  }

  /** Checks, in one query if all goes well, the rows that must not fail. */
  async values(engine: Subject, expectations: readonly Expectation[]): Promise<void> {
    if (expectations.length === 0) return;
    const guarded = expectations.map(({ sql, failures }) =>
      failures.size === 0 ? sql : `CASE WHEN id NOT IN (${[...failures.keys()]}) THEN ${sql} END`,
    );
    const result = await run(engine, this.trial, guarded);
    if (Array.isArray(result)) {
      for (const [i, { sql, values, failures }] of expectations.entries())
        for (const [row, expected] of values.entries()) {
          const value = plain(result[i][row]);
          if (!failures.has(row) && !agree(value, expected, this.trial)) this.differ(engine, sql, row, value, expected);
        }
    } else if (expectations.length > 1) {
      const [before, half] = [this.differences.length, expectations.length >> 1];
      await this.values(engine, expectations.slice(0, half));
      await this.values(engine, expectations.slice(half));
      if (this.differences.length === before && !this.excused(result, null))
        this.differ(engine, "all in one query", undefined, result, "values");
    } else if (!this.excused(result, null)) this.differ(engine, guarded[0], undefined, result, "values");
  }

  /** Checks rows that must fail. Each costs a query, so there are only `each` of a kind. */
  async failures(engine: Subject, expectations: readonly Expectation[], each: number): Promise<void> {
    const tried = new Map<string, number>();
    for (const { sql, values, failures } of expectations)
      for (const [row, error] of failures) {
        const kind = kindOfFailure(sql, error);
        if (error.code === "UNSUPPORTED" || Number(tried.get(kind)) >= each) continue;
        tried.set(kind, (tried.get(kind) ?? 0) + 1);
        const result = await run(engine, this.trial, [sql], [this.trial.table[row]]);
        if (Array.isArray(result)) this.differ(engine, sql, row, plain(result[0][0]), values[row]);
        else if (result.code !== error.code) this.differ(engine, sql, row, result, error);
      }
  }
}

/** Every way in which memory, and then each other engine, departs from Spark's value, type or failure. */
export async function differences(
  trial: Trial,
  answers: readonly Answer[],
  engines: readonly Subject[],
  failuresOfEachKind: number,
): Promise<string[]> {
  const comparison = new Comparison(trial);
  const expectations: Expectation[] = [];
  for (const [i, sql] of trial.expressions.entries()) {
    const expectation = await comparison.inMemory(sql, answers[i]);
    if (expectation) expectations.push(expectation);
  }
  if (!answers.some(Boolean) && !/refus|reject/.test(trial.name)) return ["Spark rejects every expression."];
  for (const engine of engines) {
    await comparison.values(engine, expectations);
    await comparison.failures(engine, expectations, failuresOfEachKind);
  }
  return comparison.differences;
}
