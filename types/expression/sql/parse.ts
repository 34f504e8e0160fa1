import type { IsLiteral } from "../../check.js";
import type { Scope } from "./apply.js";
import type { ReadOperand } from "./operand.js";
import type { ReadOperator } from "./operator.js";
import type { BeforeOperand, Parsed, Unparsed } from "./state.js";

/** Parses one SQL expression against a row, and gives a `Parsed`. */
export type ParseSql<Text extends string, S extends Scope> = Text extends unknown
  ? IsLiteral<Text> extends true
    ? Run<BeforeOperand<Text, []>, S, "">
    : Unparsed
  : never;

/** The compiler allows 1,000 tail calls. Past 900, about 300 tokens, the rest is left to the run time. */
type Run<State, S extends Scope, Steps extends string> =
  State extends Parsed<unknown, unknown>
    ? State
    : Steps extends MaxSteps
      ? Unparsed
      : Run<Step<State, S>, S, `${Steps}.`>;

/** A step counter, with one dot per step. Counting in a tuple would cost the square of its length. */
type MaxSteps = Times3<Times3<Times10<"..........">>>;
type Times3<Text extends string> = `${Text}${Text}${Text}`;
type Times10<Text extends string> = `${Times3<Times3<Text>>}${Text}`;

type Step<State, S extends Scope> = State extends { text: infer Text; stack: infer Stack }
  ? State extends { current: infer Current }
    ? ReadOperator<Text, Stack, Current>
    : ReadOperand<Text, Stack, S>
  : never;
