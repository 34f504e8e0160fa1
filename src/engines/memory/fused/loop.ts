import type { ClosureNode, GenerateNode } from "../../../plan/nodes.js";
import { resultRows } from "../../../plan/stage.js";
import { admitter } from "../../../schema/check.js";
import type { Layout } from "../../../schema/data-type.js";
import { isPlainObject } from "../../../schema/fields.js";
import { generate, quoted, recordLiteral } from "../../codegen.js";
import { enumsOf, exactTest, rowType } from "../../generated-check.js";
import { withClassOf } from "../rows.js";
import { type Guard, isFill, MANY_COPIES, type RowStep, type Segment } from "../segment.js";
import { grown, trimmed } from "./output.js";
import { type Columns, Writer } from "./writer.js";

export type Loop = (rows: Segment["rows"], parts: readonly object[], guard: Guard | undefined) => Iterable<unknown>;

/** The current row at one point of the loop. No object is made for it until a closure or the output needs one. */
interface Cursor {
  readonly layout: Layout;
  readonly columns: Columns;
  /** The variable that holds the row as an object, if one does. */
  readonly object?: string | undefined;
  /** The variable that holds the object whose class the row has. */
  readonly origin?: string | undefined;
}

/** Writes the rest of the loop for a row. */
type Next = (cursor: Cursor) => string;

const HELPERS = { admitter, enumsOf, grown, trimmed, isFill, isPlainObject, resultRows, rowType, withClassOf };

export function compileLoop(
  { rows, head, steps }: Segment,
  parts: readonly object[],
  lazy: boolean,
  hasInstances: boolean,
): Loop {
  const writer = new Writer(parts);
  const stop = lazy ? "return" : "return trimmed(out,size)";
  const progress = typeof rows === "number" ? "i/rows" : Array.isArray(rows) ? "i/rows.length" : "0";

  const warning = (count: string): string => (lazy ? "" : `if(${count}>${MANY_COPIES})guard(0);`);

  /** Assigns each field's value to a variable, then writes the rest of the loop. */
  function bind(
    layout: Layout,
    values: readonly string[],
    rest: Omit<Cursor, "layout" | "columns">,
    next: Next,
  ): string {
    let code = "";
    const columns = new Map<string, string>();
    layout.fields.forEach(({ name }, i) => {
      const variable = /^\w+$/.test(values[i]) ? values[i] : writer.name();
      if (variable !== values[i]) code += `const ${variable}=${values[i]};`;
      columns.set(name, variable);
    });
    return code + next({ layout, columns, ...rest });
  }

  function extend({ columns, origin }: Cursor, layout: Layout, added: readonly string[], next: Next): string {
    return bind(layout, [...columns.values(), ...added], { origin }, next);
  }

  function objectOf({ layout, columns, object, origin }: Cursor): string {
    const values = [...columns.values()];
    if (object || layout.scalar) return object ?? values[0];
    const literal = recordLiteral([...columns.keys()], values);
    return hasInstances && origin ? `withClassOf(${origin},${literal})` : literal;
  }

  /** Returns a writer of the code that checks and destructures an object, and the variable that counts the objects. */
  function entrance(layout: Segment["head"]): [enter: (value: string, next: Next) => string, index: string] {
    const [exact, part] = [writer.name(), writer.part(layout)];
    const [index, admit] = [writer.variable("0"), writer.variable("null")];
    const enums = layout.intake && enumsOf(rowType(layout)).length > 0 && writer.variable(`enumsOf(rowType(${part}))`);
    if (layout.intake) writer.shared += `const ${exact}=${exactTest(layout)};`;
    const enter = (value: string, next: Next): string => {
      const row = writer.name();
      const check = `if(!${exact}(${row},${enums}))${row}=(${admit}??=admitter(${part},${part}.intake))(${row},${index});${index}++;`;
      const values = layout.scalar ? [row] : layout.fields.map(({ name }) => `${row}[${quoted(name)}]`);
      const origin = layout.scalar ? undefined : row;
      return `let ${row}=${value};${layout.intake ? check : ""}${bind(layout, values, { object: row, origin }, next)}`;
    };
    return [enter, index];
  }

  function repeat(count: string, body: (copy: string) => string): string {
    const [n, i] = [writer.name(), writer.name()];
    return `const ${n}=${count};${warning(n)}for(let ${i}=0;${i}<${n};${i}++){${body(i)}}`;
  }

  function generateStep(step: GenerateNode, cursor: Cursor, next: Next): string {
    const { type } = step.source;
    const [source, size, i, item] = [writer.name(), writer.name(), writer.name(), writer.name()];
    const element = type.kind === "array" ? type.element : type;
    const names =
      type.kind === "map"
        ? ["0", "1"]
        : step.inline && element.kind === "struct" && element.fields.map(({ name }) => quoted(name));
    const values = names ? names.map((name) => `${item}===null?null:${item}[${name}]`) : [item];
    const orNull = (code: string): string => (step.outer ? `${size}===0?null:${code}` : code);
    const items = writer.expression(step.source, cursor.columns);
    return `const ${source}=${type.kind === "map" ? `[...${items}??[]]` : items},${size}=${source}===null?0:${source}.length;
      for(let ${i}=0;${i}<${step.outer ? `(${size}||1)` : size};${i}++){const ${item}=${orNull(`${source}[${i}]`)};
      ${extend(cursor, step, step.position ? [orNull(i), ...values] : values, next)}}`;
  }

  function closureStep(step: ClosureNode, next: Next): Next {
    const { stage } = step;
    const fn = writer.variable(`${writer.part(step)}.stage.fn`);
    const [enter, index] = entrance(step);
    return (cursor) => {
      const [result, item] = [writer.name(), writer.name()];
      const each = (value: string): string =>
        `${warning(`${result}?.length`)}for(const ${item} of resultRows(${result},"${stage.kind}")){${enter(value, next)}}`;
      if (stage.kind === "explodeWith") {
        const columns = new Map(cursor.columns).set(stage.output, item);
        const literal = recordLiteral([...columns.keys()], [...columns.values()]);
        return `const ${result}=${fn}(${cursor.columns.get(stage.input)});${each(literal)}`;
      }
      if (stage.kind === "map") return enter(`${fn}(${objectOf(cursor)})`, next);
      if (stage.kind === "filter")
        return `const ${item}=${objectOf(cursor)};if(${fn}(${item})){${next({ ...cursor, object: item })}}`;
      // The copies of a Seq.fill are all alike, so one is checked, and the rest are made like any other row.
      const copies = enter(
        `${result}.value`,
        (first) =>
          `${index}+=${result}.length-1;${repeat(`${result}.length`, () => next({ ...first, object: undefined }))}`,
      );
      const fill = `isFill(${result})&&${result}.length>0&&${step.scalar ? "!" : ""}isPlainObject(${result}.value)`;
      return `const ${result}=${fn}(${objectOf(cursor)});if(${fill}){${copies}}else{${each(item)}}`;
    };
  }

  /** What a step keeps between rows is declared here, once: a `flatMap` before it has it written twice. */
  function stepWriter(next: Next, step: RowStep): Next {
    switch (step.kind) {
      case "project":
        return ({ columns, origin }) => {
          const values = step.expressions.map((expression) => writer.expression(expression, columns));
          return bind(step, values, { origin: step.fresh ? undefined : origin }, next);
        };
      case "filter":
        return (cursor) => `if(${writer.expression(step.predicate, cursor.columns)}){${next(cursor)}}`;
      case "generate":
        return (cursor) => generateStep(step, cursor, next);
      case "replicate":
        return (cursor) =>
          repeat(writer.expression(step.count, cursor.columns), (copy) => extend(cursor, step, [copy], next));
      case "closure":
        return closureStep(step, next);
      case "limit": {
        const [skip, left] = ["offset", "count"].map((key) => writer.variable(`${writer.part(step)}.${key}`));
        return (cursor) => `if(${skip}>0)${skip}--;else{${next(cursor)}if(--${left}===0)${stop}}`;
      }
    }
  }

  const output: Next = (cursor) =>
    lazy
      ? `yield ${objectOf(cursor)};`
      : `if(size===room){out=grown(out,${progress},guard);room=out.length}out[size++]=${objectOf(cursor)};`;
  const next = steps.reduceRight(stepWriter, output);
  const [enter] = entrance(head);
  const loop =
    typeof rows === "number"
      ? `for(let i=0;i<rows;i++){${bind(head, ["i"], {}, next)}}`
      : Array.isArray(rows)
        ? `for(let i=0;i<rows.length;i++){${enter("rows[i]", next)}}`
        : `for(const row of rows){${enter("row", next)}}`;
  const body = `${lazy ? "" : "let out=[],size=0,room=0;"}${writer.prelude}${loop}${stop}`;
  return generate(`${writer.shared}return function${lazy ? "*" : ""}(rows,p,guard){${body}}`, HELPERS);
}
