import type { Expression } from "../../../expression/expression.js";
import { childTypes, type DataType } from "../../../schema/data-type.js";
import type { Segment } from "../segment.js";

const MAX_PARTS = 2000;
const MAX_DEPTH = 100;

/**
 * A segment, split into its structure and its parameters. `tokens` are all that its generated code depends on, so
 * segments with equal tokens share a loop. `parts` are the nodes and expressions whose values and functions that loop
 * takes as arguments.
 */
export class Shape {
  readonly tokens: unknown[];
  readonly parts: object[] = [];
  /** False if the code would be too large or too deep for V8 to compile well. */
  fits = true;

  constructor({ rows, head, steps }: Segment, lazy: boolean, hasInstances: boolean) {
    const tokens: unknown[] = [lazy, hasInstances, Array.isArray(rows) || typeof rows];
    this.tokens = tokens;
    this.layout(head);
    for (const step of steps) {
      tokens.push(step.kind);
      if (step.kind === "filter") this.expression(step.predicate, 0);
      else if (step.kind === "limit") this.part(step);
      else this.layout(step);
      if (step.kind === "project") {
        tokens.push(step.fresh);
        for (const expression of step.expressions) this.expression(expression, 0);
      } else if (step.kind === "generate") {
        tokens.push(step.outer, step.position, step.inline);
        this.type(step.source.type);
        this.expression(step.source, 0);
      } else if (step.kind === "replicate") this.expression(step.count, 0);
      else if (step.kind === "closure") {
        const { stage } = step;
        tokens.push(stage.kind);
        if (stage.kind === "explodeWith") tokens.push(stage.input, stage.output);
      } else step.kind satisfies "filter" | "limit";
    }
  }

  private part(part: object): void {
    const { parts } = this;
    if (parts.length === MAX_PARTS) this.fits = false;
    else this.tokens.push(parts.indexOf(part) + 1 || parts.push(part));
  }

  private layout(layout: Segment["head"]): void {
    const { fields, scalar, intake } = layout;
    this.part(layout);
    this.tokens.push(scalar, !intake, fields.length);
    for (const { name, type } of fields) {
      this.tokens.push(name);
      if (intake) this.type(type);
    }
  }

  private type(type: DataType): void {
    const { tokens } = this;
    tokens.push(type.kind, type.nullable);
    if (type.kind === "string") tokens.push(!type.values);
    else if (type.kind === "decimal") tokens.push(type.precision, type.scale);
    else if (type.kind !== "number") {
      if (type.kind === "struct") tokens.push(type.fields.length, ...type.fields.map(({ name }) => name));
      for (const child of childTypes(type)) this.type(child);
    }
  }

  private expression(expression: Expression, depth: number): void {
    const { tokens } = this;
    tokens.push(expression.kind);
    if (depth === MAX_DEPTH) this.fits = false;
    else if (expression.kind === "column") tokens.push(expression.name);
    else if (expression.kind === "variable") tokens.push(expression.id);
    else if (expression.kind === "lambda") {
      tokens.push(expression.parameters.map(({ id }) => id).join());
      this.expression(expression.body, depth + 1);
    } else {
      this.part(expression);
      if (expression.kind === "literal") return;
      // The definition counts, although only `receives` shows in the code: each call site should see one function.
      tokens.push(expression.fn, expression.args.length);
      for (const arg of expression.args) this.expression(arg, depth + 1);
    }
  }
}
