import type { Expression } from "../../../expression/expression.js";

/** The variable that holds each column of the current row. */
export type Columns = ReadonlyMap<string, string>;

/** Collects the declarations of a loop, and writes its expressions. The loop's parts are in scope as `p`. */
export class Writer {
  /** Runs once, when the loop is compiled. */
  shared = "";
  /** Runs at the start of each run. */
  prelude = "";
  private names = 0;

  constructor(private readonly parts: readonly object[]) {}

  name(): string {
    return `v${this.names++}`;
  }

  part(part: object): string {
    return `p[${this.parts.indexOf(part)}]`;
  }

  /** A variable that lives for one run. */
  variable(initial: string): string {
    const name = this.name();
    this.prelude += `let ${name}=${initial};`;
    return name;
  }

  expression(expression: Expression, columns: Columns): string {
    switch (expression.kind) {
      case "column":
        return columns.get(expression.name) as string;
      case "literal":
        return this.variable(`${this.part(expression)}.value`);
      case "variable":
        return `a${expression.id}`;
      case "lambda":
        return `((${expression.parameters.map(({ id }) => `a${id}`)})=>${this.expression(expression.body, columns)})`;
    }
    const { receives } = expression.fn;
    const apply = this.variable(`${this.part(expression)}.fn.js(${this.part(expression)})`);
    let nullTests = "";
    const args = expression.args.map((arg) => {
      const code = this.expression(arg, columns);
      if (receives === "nulls" || arg.kind === "lambda") return code;
      if (receives === "lazy") return `()=>${code}`;
      const value = arg.kind === "call" ? this.variable("null") : code;
      nullTests += `${value === code ? code : `(${value}=${code})`}===null?null:`;
      return value;
    });
    return `(${nullTests}${apply}(${args}))`;
  }
}
