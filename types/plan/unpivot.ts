// Rules and the row type of `unpivot`.
import type { CheckResult, OrElse } from "../check.js";
import type { TypeMismatch } from "../functions/call.js";
import type { Operand } from "../functions/operand.js";
import type { Clash, EmptyList, NamesOf, Repeated, UnknownColumn } from "../schema/columns.js";
import type { Edited, NamedField, ValueAt } from "../schema/row.js";
import type { Common } from "../schema/values.js";

type Mismatch<Row, A, B> = A extends unknown
  ? B extends unknown
    ? TypeMismatch<Operand<ValueAt<Row, A>, never, A>, Operand<ValueAt<Row, B>, never, B>>
    : never
  : never;

export type CanUnpivot<Row, Names extends readonly unknown[]> = Row extends unknown
  ? CheckResult<
      OrElse<
        EmptyList<Names, "column"> | UnknownColumn<Row, Names[number]>,
        OrElse<Repeated<Names, "name it once">, Mismatch<Row, Names[0], Names[number]>>
      >
    >
  : never;

/** A new name must differ from the columns that stay, and from `Also`. */
export type IsFree<Row, Removed, K, Also = never> = Row extends unknown
  ? CheckResult<Clash<Exclude<NamesOf<Row>, Removed> | Also, K, "choose another name">>
  : never;

export type Unpivoted<Row, K, Name, Value> = Row extends unknown
  ? Edited<Row, K, NamedField<Name, K> | NamedField<Value, Common<ValueAt<Row, K>>>>
  : never;
