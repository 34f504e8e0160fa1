import type { Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { DATE, STRING, TIMESTAMP } from "../../schema/data-type.js";
import { type Interval, MICROS_PER_DAY, parseInterval } from "../../schema/interval.js";
import { timestampText } from "../../schema/text.js";
import { commonEra } from "../casts/duckdb.js";
import { dayOf, midnight, shiftTime } from "../dates/calendar.js";
import { operator } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { accept, literalValue } from "../signature.js";
import type { Operator } from "./arithmetic.js";

/** The second argument is the text of an INTERVAL literal, which the parser has checked. */
function shifting(sign: 1 | -1): Operator {
  const intervalOf = ([, text]: readonly Expression[]): Interval => {
    const { months, micros, timeOfDay } = parseInterval(literalValue(text) as string) as Interval;
    return { months: sign * months, micros: BigInt(sign) * micros, timeOfDay };
  };
  return {
    arity: [2, 2],
    type(args) {
      const { kind } = args[0].type;
      const type =
        kind === "date" && !intervalOf(args).timeOfDay ? DATE : accept(args[0], TIMESTAMP, { name: "An INTERVAL" });
      return { params: [type], returns: kind === "string" ? STRING : type };
    },
    js({ args, type }) {
      const { months, micros } = intervalOf(args);
      const shift = (time: Date): Date => shiftTime(time, months, micros);
      if (type.kind === "date") return (date: string) => dayOf(shift(midnight(date)));
      return type.kind === "string" ? (time: Date) => timestampText(shift(time)) : shift;
    },
    duckdb: ([time], use, sql) => shiftOnDuckdb(time, intervalOf(use.args), use, sql),
    spark([time], { args, type }, sql) {
      const { months, micros } = intervalOf(args);
      const rest = type.kind === "date" ? `${micros / MICROS_PER_DAY} DAYS` : `${micros} MICROSECONDS`;
      return `CAST(${time} + INTERVAL ${months ? `${months} MONTHS` : rest} AS ${sql.type(type)})`;
    },
  };
}

function shiftOnDuckdb(time: string, { months, micros }: Interval, { type }: Use, sql: Sql): string {
  // A shift of up to 100 years keeps these times within the years that DuckDB and Spark spell alike.
  if (Math.abs(months) > 1200 || Math.abs(Number(micros / MICROS_PER_DAY)) > 36_500) return sql.inProcess();
  const shift = months ? `to_months(${months})` : `to_microseconds(${micros})`;
  const shifted = type.kind === "date" && !months ? `${time} + ${micros / MICROS_PER_DAY}` : `${time} + ${shift}`;
  const usual = type.kind === "string" ? `${time} BETWEEN DATE '0200-01-01' AND DATE '9800-01-01'` : commonEra(time);
  return inProcessIf(`NOT (${usual})`, sql, `CAST(${shifted} AS ${sql.type(type)})`);
}

export const plusInterval = operator("+ interval", shifting(1));
export const minusInterval = operator("- interval", shifting(-1));
