// Column types from the JSON Schema that a Standard Schema gives of itself: https://standardschema.dev/json-schema
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  type Field,
  LONG,
  mapType,
  OPAQUE,
  type Row,
  STRING,
  structType,
  TIMESTAMP,
  withNullable,
} from "../../schema/data-type.js";
import { isPlainObject, setField } from "../../schema/fields.js";
import { plainNumber, whole } from "../spellings/patterns.js";

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly format?: string;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: JsonSchema | boolean;
  readonly items?: JsonSchema | boolean;
  readonly prefixItems?: unknown;
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly allOf?: readonly JsonSchema[];
  readonly $ref?: string;
}

interface ZodNode {
  readonly _zod: { readonly def: { readonly type: string; readonly in?: ZodNode } };
}

/** JSON has no dates and no bigints. These options have Zod, ArkType and Valibot name them as types of their own. */
export const libraryOptions = (side: "input" | "output"): Readonly<Record<string, Record<string, unknown>>> => ({
  zod: {
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: Row }): void {
      const { type, in: first } = zodSchema._zod.def;
      if (type === "date" || type === "bigint") jsonSchema.type = type;
      // `z.preprocess` takes anything, though Zod describes its input as its output.
      if (side === "input" && first?._zod.def.type === "transform" && jsonSchema.type !== "object")
        for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
    },
  },
  arktype: {
    fallback: {
      date: () => ({ type: "date" }),
      domain: ({ domain }: { domain: string }) => ({ type: domain }),
      default: ({ base }: { base: JsonSchema }) => base,
    },
  },
  valibot: {
    errorMode: "ignore",
    overrideSchema: ({ valibotSchema: { type } }: { valibotSchema: { type: string } }) =>
      type === "date" || type === "bigint" ? { type } : undefined,
  },
});

const PLAIN_NUMBER = /* @__PURE__ */ whole(plainNumber());

const SCALARS: Readonly<Record<string, DataType>> = {
  string: STRING,
  boolean: BOOLEAN,
  integer: LONG,
  number: DOUBLE,
  bigint: BIGINT,
  date: TIMESTAMP,
};

/** The type that a JSON Schema gives to one path of a row. */
export interface Slot {
  /** It is opaque where the schema leaves it open. It is nullable if the value may be null or absent. */
  readonly type: DataType;
  readonly allowsNull: boolean;
  readonly required: boolean;
  readonly members?: ReadonlyMap<string, Slot>;
  /** An array's elements, or a dictionary's values. */
  readonly item?: Slot;
  /** For a union of a number and fixed words, such as `"none"`, those words. Other text may be a number. */
  readonly words?: readonly unknown[];
}

export function slotOf(root: JsonSchema): Slot {
  /** The alternatives of a schema, with references followed. One that refers to itself is left open. */
  function alternatives(schema: JsonSchema | boolean | undefined, above: readonly string[]): Alternative[] {
    if (typeof schema !== "object" || above.includes(schema.$ref ?? "")) return [{ schema: {}, above }];
    const { $ref, anyOf = schema.oneOf ?? schema.allOf, type } = schema;
    if ($ref) {
      const steps = $ref.split("/").slice(1);
      const target = steps.reduce<unknown>((node, step) => (node as Row | undefined)?.[step], root);
      return alternatives(target as JsonSchema, [...above, $ref]);
    }
    if (anyOf && !type) return anyOf.flatMap((member) => alternatives(member, above));
    const values = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
    const types = type ?? values?.map((value) => (value === null ? "null" : typeof value)) ?? [undefined];
    return [types].flat().map((name) => ({ name, schema, above }));
  }

  function slot(found: readonly Alternative[], required: boolean): Slot {
    const present = found.filter(({ name }) => name !== "null");
    const names = new Set(present.map(({ name }) => name));
    if (names.has("number")) names.delete("integer");
    const allowsNull = present.length < found.length || names.has(undefined);
    const of = (type: DataType): Slot => ({ type: withNullable(type, allowsNull || !required), allowsNull, required });
    const inner = (pick: (schema: JsonSchema) => JsonSchema | boolean | undefined, among = present): Alternative[] =>
      among.flatMap(({ schema, above }) => alternatives(pick(schema), above));
    const [name = ""] = names.size === 1 ? names : [];
    if (name === "array" && !present.some(({ schema }) => schema.prefixItems)) {
      const item = slot(
        inner(({ items }) => items),
        true,
      );
      return { ...of(arrayType(item.type)), item };
    }
    if (name === "string" && present.every(({ schema }) => schema.format === "date")) return of(DATE);
    const others = present.filter(({ name }) => name !== "number" && name !== "integer");
    const words = others.flatMap(({ schema }) => schema.enum ?? [schema.const]);
    if (names.size > 1 && others.length < present.length && !words.includes(undefined)) return { ...of(OPAQUE), words };
    if (name !== "object") return of(Object.hasOwn(SCALARS, name) ? SCALARS[name] : OPAQUE);
    const keys = new Set(present.flatMap(({ schema }) => Object.keys(schema.properties ?? {})));
    if (keys.size === 0) {
      const item = slot(
        inner(({ additionalProperties }) => additionalProperties),
        true,
      );
      return { ...of(mapType(STRING, item.type)), item };
    }
    const members = new Map<string, Slot>();
    for (const key of keys) {
      const having = present.filter(({ schema }) => Object.hasOwn(schema.properties ?? {}, key));
      const always = present.every(({ schema }) => schema.required?.includes(key));
      members.set(
        key,
        slot(
          inner(({ properties }) => properties?.[key], having),
          always,
        ),
      );
    }
    return { ...of(structType(fieldsOf(members))), members };
  }

  return slot(alternatives(root, []), true);
}

interface Alternative {
  /** The name of its one type, if it has any. */
  readonly name?: string | undefined;
  readonly schema: JsonSchema;
  /** The references that led here. */
  readonly above: readonly string[];
}

function fieldsOf(members: ReadonlyMap<string, Slot>): Field[] {
  return Array.from(members, ([name, { type }]) => ({ name, type }));
}

/** A value that was read, as the schema expects it: a null that it does not allow is absent, and a map is an object. */
export function asInput(value: unknown, { members, item, words }: Slot): unknown {
  if (words && typeof value === "string" && !words.includes(value) && PLAIN_NUMBER.test(value)) return Number(value);
  if (item && Array.isArray(value)) return value.map((element) => asInput(element, item));
  if (item && value instanceof Map)
    return Object.fromEntries(Array.from(value, ([key, element]) => [key, asInput(element, item)]));
  if (!members || !isPlainObject(value)) return value;
  const input: Row = {};
  for (const [name, member] of members) {
    const field = Object.hasOwn(value, name) ? value[name] : undefined;
    const isAbsent =
      field === undefined ? !(member.required && member.allowsNull) : field === null && !member.allowsNull;
    if (!isAbsent) setField(input, name, asInput(field ?? null, member));
  }
  return input;
}
