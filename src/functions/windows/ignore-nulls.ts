import type { Site } from "../../expression/definition.js";
import type { Expression, Literal, Use } from "../../expression/expression.js";
import { BOOLEAN } from "../../schema/data-type.js";
import { accept, constant } from "../signature.js";

/** Checks the optional argument that says whether to ignore nulls. */
export function requireFlag(arg: Expression | undefined, site: Site): void {
  if (!arg) return;
  accept(arg, BOOLEAN, site);
  constant(arg, site, "ignoreNulls argument");
}

export function flagAt({ args }: Use, position: number): boolean {
  return (args[position] as Literal | undefined)?.value === true;
}
