// The SQL parser is a shift-reduce machine rather than a recursive descent, so that nesting in the text costs
// no depth in the compiler. Its stack is a linked list, `[top, below]`, of the frames declared here.
import type { Failure, Operand } from "../../functions/operand.js";

/** An operand must come next. */
export type BeforeOperand<Text, Stack> = { state: "before"; text: Text; stack: Stack };

/** An operand has been read, and an operator or a closing bracket may come next. */
export type AfterOperand<Text, Stack, Current> = Current extends Failure
  ? [Current["~uses"]] extends [never]
    ? { state: "after"; text: Text; stack: Stack; current: Current }
    : Parsed<Current>
  : { state: "after"; text: Text; stack: Stack; current: Current };

/** The final state. `Names` are the aliases that followed the expression. */
export type Parsed<Result = unknown, Names = []> = { state: "parsed"; result: Result; names: Names };

export type Fail<Message> = Parsed<Failure<Message>>;

/** The text uses something that only the run-time parser knows. */
export type Unparsed = Parsed<Operand<unknown, "unparsed">>;

/** An operator that waits for its last operand. */
export type Pending<Level = unknown, Name = unknown, Left = unknown[]> = { level: Level; operator: Name; left: Left };

/** A lambda that waits for its body. `Bound` is a union of fields, one per parameter. */
export type Lambda<Bound = unknown> = { level: "lambda"; bound: Bound };

/** A call, an `IN` list, a subscript or a group that waits for `Close`. */
export type Open<Name = unknown, Args = unknown[], Close = unknown> = { callee: Name; args: Args; close: Close };

/** A `CASE` that waits for the end of a `Part`. `Args` alternate between condition and value. */
export type Case<Part = unknown, Subject = unknown, Args = unknown[]> = { part: Part; subject: Subject; args: Args };

/** `x BETWEEN` waits for its `AND`. */
export type Between<Subject = unknown> = { between: Subject };

/** The `OVER (` or `FILTER (` of a call. */
export type Clause<Which = unknown, Call = unknown> = { clause: Which; call: Call };

/** For each level of precedence, the levels that bind at least as tightly. */
export interface Binds {
  close: "lambda" | Binds["or"];
  or: "or" | Binds["and"];
  and: "and" | "not" | Binds["predicate"];
  predicate: "predicate" | Binds["comparison"];
  comparison: "comparison" | Binds["bitwise"];
  bitwise: "bitwise" | Binds["sum"];
  sum: "sum" | Binds["product"];
  product: "product" | "sign";
}
