import { RowcastError } from "../../errors/error.js";
import type { GeneratorDefinition } from "../../expression/definition.js";
import { columnRef, type Expression } from "../../expression/expression.js";
import { mismatch } from "../../functions/signature.js";
import { arrayType, type Field, INT, withNullable } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { NOTHING } from "../../schema/infer.js";
import { converted } from "../bind/build.js";
import type { GenerateNode, Plan } from "../nodes.js";
import { kept, type Output, project, scratchName } from "./project.js";

export interface ExplodeOptions {
  readonly as?: string | undefined;
  readonly pos?: string | undefined;
  readonly key?: string | undefined;
  readonly value?: string | undefined;
}

/** Appends a generator's columns under scratch names, and gives them with the names that Spark would. */
export function generate(input: Plan, generator: GeneratorDefinition, argument: Expression): [GenerateNode, Output[]] {
  const { outer, position, inline } = generator;
  const source = argument.type.kind === "null" ? converted(argument, arrayType(NOTHING)) : argument;
  const made = (position ? [{ name: "pos", type: INT }] : []).concat(elementFields(source, generator));
  const fields = [...input.fields];
  const outputs = made.map(({ name, type }): Output => {
    const field = { name: scratchName(fields, name), type: withNullable(type, outer || type.nullable) };
    fields.push(field);
    return [name, columnRef(field)];
  });
  // An array that was always empty has no struct type to take columns from.
  const hasStruct = source.type.kind === "array" && source.type.element.kind === "struct";
  return [
    { kind: "generate", input, fields, scalar: false, source, outer, position, inline: inline && hasStruct },
    outputs,
  ];
}

function elementFields(source: Expression, { name, inline }: GeneratorDefinition): Field[] {
  const { type } = source;
  if (type.kind === "map" && !inline)
    return [
      { name: "key", type: type.key },
      { name: "value", type: type.value },
    ];
  if (type.kind === "array") {
    const { element } = type;
    if (!inline || element.kind === "null") return [{ name: "col", type: element }];
    if (element.kind === "struct")
      return element.fields.map((field) => ({
        ...field,
        type: withNullable(field.type, element.nullable || field.type.nullable),
      }));
  }
  throw mismatch({ name }, inline ? "an array of structs" : "an array or a map", source);
}

/** A generator as a method. Its columns take the place of `column`, or follow the last if `as` keeps the array. */
export function explode(input: Plan, generator: GeneratorDefinition, column: string, options: ExplodeOptions): Plan {
  const field = requireField(input.fields, column);
  const [generated, outputs] = generate(input, generator, columnRef(field));
  const isMap = field.type.kind === "map";
  const unusable = (
    generator.inline || field.type.kind === "null" ? [] : isMap ? (["as"] as const) : (["key", "value"] as const)
  ).find((option) => options[option] !== undefined);
  if (unusable) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `Column "${field.name}" is ${isMap ? "a map: use key and value" : "an array: use as"}, not ${unusable}.`,
      { column },
    );
  }
  const { as, pos = "pos", key = "key", value = "value" } = options;
  const names: Record<string, string> = { pos, key, value, col: as ?? field.name };
  const named = generated.inline
    ? outputs
    : generator.inline
      ? []
      : outputs.map(([name, made]): Output => [names[name], made]);
  const columns = kept(input.fields);
  if (as === undefined) columns.splice(input.fields.indexOf(field), 1, ...named);
  else columns.push(...named);
  return project(
    generated,
    columns,
    false,
    generator.inline ? undefined : "Name it with the option as, pos, key or value.",
  );
}
