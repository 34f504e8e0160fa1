import type { IsLiteral } from "../../check.js";
import type { Scope } from "./apply.js";
import type { ReadOperand } from "./operand.js";
import type { ReadOperator } from "./operator.js";
import type { Expecting, GiveUp, Parsed } from "./state.js";

/** Parses one SQL expression against a row, and gives a `Parsed`. */
export type ParseSql<Text extends string, S extends Scope> = Text extends unknown
  ? IsLiteral<Text> extends true
    ? Run<Expecting<Text, []>, S, "">
    : GiveUp
  : never;

/** The compiler allows a loop 1,000 turns. Past 900, about 300 tokens, the rest is left to the run time. */
type Run<State, S extends Scope, Turns extends string> =
  State extends Parsed<unknown, unknown>
    ? State
    : Turns extends MostTurns
      ? GiveUp
      : Run<Step<State, S>, S, `${Turns}.`>;

/** A dot for each turn. Counting in a tuple would cost the square of its length. */
type MostTurns = Thrice<Thrice<Tenfold<"..........">>>;
type Thrice<Text extends string> = `${Text}${Text}${Text}`;
type Tenfold<Text extends string> = `${Thrice<Thrice<Text>>}${Text}`;

type Step<State, S extends Scope> = State extends { text: infer Text; stack: infer Stack }
  ? State extends { held: infer Held }
    ? ReadOperator<Text, Stack, Held>
    : ReadOperand<Text, Stack, S>
  : never;
