import type { FileSource } from "../../plan/nodes.js";
import type { DataType, Field } from "../../schema/data-type.js";

/** A TypeScript module that declares the schema. */
export function declaration(
  name: string,
  fields: readonly Field[],
  notes: readonly string[],
  source: FileSource,
): string {
  const { format, paths, options } = source;
  const settings = Object.entries(options).map(([option, value]) => `${option}: ${JSON.stringify(value)}`);
  const usage = [JSON.stringify(paths.length > 1 ? paths : paths[0]), name, `{ ${settings.join(", ")} }`];
  const remarks = settings.length > 0 ? [`Read it with read.${format}(${usage.join(", ")}).`, ...notes] : notes;
  return [
    'import { schema, t } from "rowcast";',
    "",
    ...remarks.map((remark) => `// ${remark.replace(/[\r\n\u2028\u2029]/g, " ")}`),
    `export const ${name} = schema(${fieldsCode(fields, "")});`,
  ].join("\n");
}

function fieldsCode(fields: readonly Field[], indent: string): string {
  const lines = fields.map(({ name, type }) => `${indent}  ${keyCode(name)}: ${typeCode(type, `${indent}  `)},\n`);
  return `{\n${lines.join("")}${indent}}`;
}

function keyCode(name: string): string {
  // Written plainly, this key would set the object's prototype.
  if (name === "__proto__") return '["__proto__"]';
  return /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name);
}

function typeCode(type: DataType, indent: string): string {
  return `t.${type.kind}${argumentsCode(type, indent)}${type.nullable ? ".nullable()" : ""}`;
}

function argumentsCode(type: DataType, indent: string): string {
  switch (type.kind) {
    case "decimal":
      return `(${type.precision}, ${type.scale})`;
    case "array":
      return `(${typeCode(type.element, indent)})`;
    case "map":
      return `(${typeCode(type.key, indent)}, ${typeCode(type.value, indent)})`;
    case "struct":
      return `(${fieldsCode(type.fields, indent)})`;
    default:
      return "";
  }
}
