import type { Sql } from "../../expression/definition.js";
import type { Call, Expression, Lambda } from "../../expression/expression.js";
import type { Dialect } from "./dialect.js";
import { failure } from "./failure.js";

/** The SQL of a column, by its name in the plan. */
export type Scope = (name: string) => string;
type Variables = ReadonlyMap<number, string>;

const MAX_REPEATED_LENGTH = 100;
/** Marks the place of a long argument while a definition builds its SQL. No real SQL holds it. */
const HOLE = "\0";
/** Starts a comment that makes each call of `rand` or `uuid` distinct, so that none is merged with another or repeated. */
const VOLATILE = "/* volatile";

/** Whether SQL may be written twice. Repeating only what is short keeps a query's size linear in its plan's. */
export function isShort(sql: string): boolean {
  return sql.length <= MAX_REPEATED_LENGTH && !sql.includes(HOLE) && !sql.includes(VOLATILE);
}

/** The helpers that function definitions get, for hand-written SQL. Use one for all parts of one expression. */
function sqlFor(dialect: Dialect): Sql {
  let names = 0;
  const fresh = (): string => `v${names++}`;
  return {
    literal: (value, type) => dialect.literal(value, type),
    type: (type) => dialect.type(type),
    field: (struct, type, name) => dialect.field(struct, type, name),
    struct: (type, values) => dialect.struct(type, values),
    fail: (code, text, values, column) => failure(dialect, code, text, values, column),
    lambda(count, body) {
      const parameters = Array.from({ length: count }, fresh);
      return dialect.lambda(parameters, body(...parameters));
    },
    once(value, body) {
      if (isShort(value)) return `(${body(/^\w+$/.test(value) ? value : `(${value})`)})`;
      const name = fresh();
      return dialect.bind(name, `(${value})`, `(${body(name)})`);
    },
    inProcess(other) {
      if (!other || !dialect.inProcess) throw new TypeError("There is no call to run in this process.");
      return dialect.inProcess(other.call, other.args);
    },
    apply() {
      throw new TypeError("Only the definition of a function with a lambda can apply one.");
    },
  };
}

/** Turns bound expressions into SQL that is safe beside any operator. */
export class Renderer {
  readonly sql: Sql;
  /** How many long arguments have been bound to a name, each through a lambda. */
  bindings = 0;
  private holes = 0;

  constructor(private readonly dialect: Dialect) {
    this.sql = sqlFor({
      ...dialect,
      bind: (name, value, body) => {
        this.bindings++;
        return dialect.bind(name, value, body);
      },
    });
  }

  render(expression: Expression, scope: Scope, variables: Variables = new Map()): string {
    switch (expression.kind) {
      case "column":
        return scope(expression.name);
      case "literal":
        return this.dialect.literal(expression.value, expression.type);
      case "variable":
        return variables.get(expression.id) as string;
      case "lambda":
        return this.sql.lambda(expression.parameters.length, (...names) =>
          this.apply(expression, names, scope, variables),
        );
      case "call":
        return this.call(expression, scope, variables);
    }
  }

  private apply(lambda: Lambda, values: readonly string[], scope: Scope, outer: Variables): string {
    const variables = new Map(outer);
    const from = (i: number): string =>
      i === lambda.parameters.length
        ? this.render(lambda.body, scope, variables)
        : this.sql.once(values[i], (name) => {
            variables.set(lambda.parameters[i].id, name);
            return from(i + 1);
          });
    return from(0);
  }

  private call(call: Call, scope: Scope, variables: Variables): string {
    const long = new Map<string, string>();
    const args = call.args.map((arg, i) => {
      const text = this.render(arg, scope, variables);
      // Binding evaluates an argument at once, which a lazy function does only with its first.
      const bindable = call.fn.receives !== "lazy" || i === 0;
      if (!bindable || arg.kind === "literal" || arg.kind === "lambda" || isShort(text)) return text;
      const hole = `${HOLE}h${this.holes++};`;
      long.set(hole, text);
      return hole;
    });
    const apply: Sql["apply"] = (position, ...values) =>
      this.apply(call.args[position] as Lambda, values, scope, variables);
    const operands: Sql["operands"] = (position) => {
      const texts = (call.args[position] as Call).args.map((arg) => this.render(arg, scope, variables));
      return texts.every(isShort) ? texts : undefined;
    };
    const inProcess: Sql["inProcess"] = (other) => this.sql.inProcess(other ?? { call, args });
    let result = `(${call.fn[this.dialect.name](args, call, { ...this.sql, apply, operands, inProcess })})`;
    if (call.fn.volatile) result = `(${result} ${VOLATILE} ${this.holes++} */)`;
    for (const [hole, text] of [...long].reverse()) {
      const pieces = result.split(hole);
      result = pieces.length > 2 ? this.sql.once(text, (name) => pieces.join(name)) : pieces.join(text);
    }
    return result;
  }
}
