import type { FunctionName, PublicFunction } from "../../types/index.js";
import { columnCall } from "../expression/column.js";
import type {
  AggregateDefinition,
  Definition,
  GeneratorDefinition,
  Lowering,
  RankingDefinition,
  ScalarDefinition,
} from "../expression/definition.js";

type Body =
  | (Omit<ScalarDefinition, "name" | "kind"> & { readonly kind?: "scalar" })
  | Omit<AggregateDefinition, "name">
  | Omit<RankingDefinition, "name">
  | Omit<GeneratorDefinition, "name">;

/** For a function whose Column form interprets its arguments specially, as `struct({ ... })` does. */
interface CustomForm {
  /** Builds the Column. By default a function becomes a lambda, and any other value that is no Column a literal. */
  form?(...args: never[]): unknown;
}

export interface Defined {
  readonly definition: Definition;
}

/** Defines a function that users call. The result is its typed export, from which the registry reads the definition. */
export function define<Name extends FunctionName>(name: Name, body: Body & CustomForm): PublicFunction<Name> {
  const form = body.form ?? ((...args: unknown[]): unknown => columnCall(name, args));
  return Object.assign(form, { definition: { kind: "scalar", ...body, name } }) as never;
}

/** Defines an operator, or a function that only SQL text and plans call. */
export function operator(
  name: string,
  body: Omit<ScalarDefinition, "name" | "kind">,
): { readonly definition: ScalarDefinition } {
  return { definition: { kind: "scalar", ...body, name } };
}

/** The lowering to an engine's function that takes the same arguments. */
export function native(name: string): Lowering {
  return (args) => `${name}(${args.join(", ")})`;
}
