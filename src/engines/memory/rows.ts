import type { Layout } from "../../schema/data-type.js";
import { isPlainObject } from "../../schema/fields.js";
import { recordMaker } from "../codegen.js";

/** Makes a row from its values. It gets the class of `origin`, the row that it stems from. */
export type RowMaker = (values: readonly unknown[], origin?: unknown) => unknown;

/** `hasInstances` says that the origins may be instances of a class. */
export function rowMaker({ fields, scalar }: Layout, hasInstances = false): RowMaker {
  if (scalar) return ([value]) => value;
  const make = recordMaker(fields.map(({ name }) => name));
  return hasInstances ? (values, origin) => withClassOf(origin, make(values)) : make;
}

export function withClassOf(origin: unknown, row: object): object {
  return isPlainObject(origin) ? row : Object.setPrototypeOf(row, Object.getPrototypeOf(origin));
}
