import { admitter, type Intake } from "../schema/check.js";
import { childTypes, type DataType, type Layout, structType } from "../schema/data-type.js";
import { canGenerate, generateOnce, quoted } from "./codegen.js";

/** The values of each enum in a layout, in the order in which `exactTest` numbers them. */
export type Enums = readonly (readonly string[])[];

// Every day but February 29, which takes the slow check.
const SURE_DATE = /^\d{4}-((0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)$/;

/** A row checker (`admitter`) with a generated fast path, which most rows take. */
export function fastAdmitter(layout: Layout, intake: Intake): (row: unknown, index: number) => unknown {
  const admit = admitter(layout, intake);
  const exact = exactTester(layout);
  return exact ? (row, index) => (exact(row) ? row : admit(row, index)) : admit;
}

/** `exactTest` as a function, where code can be generated. */
export function exactTester(layout: Layout): ((row: unknown) => boolean) | undefined {
  if (!canGenerate()) return undefined;
  const exact = generateOnce<(row: unknown, enums?: Enums) => boolean>(`return ${exactTest(layout)}`);
  const enums = enumsOf(rowType(layout));
  return enums.length === 0 ? exact : (row) => exact(row, enums);
}

/** The position of the first row from `start` on that fails `exactTest`, or `end`. */
export type Scanner = (rows: readonly unknown[], start: number, end: number) => number;

/** The loop is generated with its test, so that V8 inlines the test however many layouts the program has. */
export function exactScanner(layout: Layout): Scanner | undefined {
  if (!canGenerate()) return undefined;
  const loop = "(rows,i,end)=>{while(i<end&&exact(rows[i],e))i++;return i}";
  const make = generateOnce<(enums: Enums) => Scanner>(`const exact=${exactTest(layout)};return e=>${loop}`);
  return make(enumsOf(rowType(layout)));
}

export function rowType({ fields, scalar }: Layout): DataType {
  return scalar ? fields[0].type : structType(fields);
}

export function enumsOf(type: DataType): Enums {
  return type.kind === "string" && type.values ? [type.values] : childTypes(type).flatMap(enumsOf);
}

/**
 * Code for a function of a row and its `Enums`. It is true only for a row that `admitter` would return unchanged; false
 * negatives are allowed.
 */
export function exactTest(layout: Layout): string {
  const functions: string[] = [];
  let enums = 0;

  const nested = (body: string, value: string): string =>
    `x${functions.push(`function x${functions.length + 1}(v,e){${body};return true}`)}(${value},e)`;

  function test(type: DataType, value: string): string {
    return `(${type.nullable ? `${value}===null||` : ""}${present(type, value)})`;
  }

  function present(type: DataType, v: string): string {
    switch (type.kind) {
      case "string":
        if (type.decimal) return present(type.decimal, v);
        return type.values ? `e[${enums++}].includes(${v})` : `typeof ${v}==="string"`;
      case "boolean":
        return `typeof ${v}==="boolean"`;
      case "double":
      case "number":
        return `typeof ${v}==="number"`;
      case "int":
        return `typeof ${v}==="number"&&(${v}|0)===${v}&&!Object.is(${v},-0)`;
      case "long":
        return `Number.isSafeInteger(${v})&&!Object.is(${v},-0)`;
      case "bigint":
        return `typeof ${v}==="bigint"&&BigInt.asIntN(64,${v})===${v}`;
      case "binary":
        return `${v} instanceof Uint8Array`;
      case "timestamp":
        return `${v} instanceof Date&&!Number.isNaN(${v}.getTime())`;
      case "date":
        return `typeof ${v}==="string"&&${SURE_DATE}.test(${v})`;
      case "decimal": {
        const whole = type.precision > type.scale ? `|[1-9]\\d{0,${type.precision - type.scale - 1}}` : "";
        const fraction = type.scale > 0 ? `\\.\\d{${type.scale}}` : "";
        return `typeof ${v}==="string"&&/^(-(?=.*[1-9]))?(0${whole})${fraction}$/.test(${v})`;
      }
      case "array": {
        const each = `for(let i=0;i<v.length;i++){const x=v[i];if(!${test(type.element, "x")})return false}`;
        return `Array.isArray(${v})&&${nested(each, v)}`;
      }
      case "map": {
        const entry = `k!==null&&${present(type.key, "k")}&&${test(type.value, "x")}`;
        return `${v} instanceof Map&&${nested(`for(const[k,x]of v)if(!(${entry}))return false`, v)}`;
      }
      case "struct": {
        const keys = type.fields.map(({ name }, i) => `case ${i}:if(k===${quoted(name)})continue;break;`);
        const values = type.fields.map(({ name, type }) => `x=v[${quoted(name)}];if(!${test(type, "x")})return false;`);
        const body = `let n=0,x;for(const k in v){switch(n++){${keys.join("")}}return false}
          if(n!==${keys.length})return false;${values.join("")}
          if(Object.getPrototypeOf(v)!==Object.prototype)return false`;
        return `typeof ${v}==="object"&&${v}!==null&&${nested(body, v)}`;
      }
      case "null":
        return "false";
      case "opaque":
        return `${v}!==undefined&&${v}!==null`;
    }
  }

  const whole = test(rowType(layout), "v");
  return `(()=>{${functions.join("")};return(v,e)=>${whole}})()`;
}
