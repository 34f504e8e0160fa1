import { bytesToHex } from "@noble/hashes/utils.js";
import type { Use } from "../../expression/expression.js";
import { BIGINT, BINARY, isNumeric, STRING } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { columnOf, type Fault, raise, raiseSql } from "../faults.js";
import { inProcessIf } from "../in-process.js";
import { accept, takes } from "../signature.js";
import { acceptBytes, bytesToText, takesBytes, textToBytes } from "../strings/code-points.js";

/**
 * Text, as UTF-8, or a binary value in Base64. As in Spark, `\r\n` breaks a line after every 76 characters.
 *
 * @example
 * Dataset.from([{ s: "row" }]).select(($) => ({ code: base64($.s) })) // [{ code: "cm93" }]
 */
export const base64 = define("base64", {
  ...takesBytes,
  total: true,
  js: () => (bytes: Uint8Array) => btoa(bytesToText(bytes)).replace(/.{76}(?!$)/g, "$&\r\n"),
  duckdb([bytes], _, sql) {
    const [text, newline] = [`to_base64(${bytes})`, sql.literal("\r\n", STRING)];
    const lines = `array_to_string(regexp_extract_all(${text}, '.{1,76}'), ${newline})`;
    return `CASE WHEN octet_length(${bytes}) > 57 THEN ${lines} ELSE ${text} END`;
  },
  spark: native("base64"),
});

function notBase64(use: Use): Fault {
  return { code: "INVALID_CAST", text: 'is "{}", which is not Base64. Correct the value.', column: columnOf(use) };
}

/**
 * The bytes that Base64 text stands for. Other characters are skipped, and padding may be left out.
 *
 * @example
 * Dataset.from([{ code: "cm93" }]).select(($) => ({ s: unbase64($.code).cast("string") })) // [{ s: "row" }]
 */
export const unbase64 = define("unbase64", {
  ...takes([STRING], BINARY),
  js: (use) => (text: string) => {
    const [, digits, padding] = /^([^=]*)(=*)$/.exec(text.replace(/[^A-Za-z\d+/=]/g, "")) ?? [];
    const rest = digits === undefined ? 1 : digits.length % 4;
    if (rest === 1 || (padding && (rest === 0 || rest + padding.length < 4))) raise(notBase64(use), text);
    return textToBytes(atob(digits));
  },
  duckdb([text], _, sql) {
    const joined = `replace(replace(${text}, chr(13), ''), chr(10), '')`;
    const padded = "(?:D{4})*(?:DD==|DDD=)?".replaceAll("D", "[A-Za-z0-9+/]");
    const rest = inProcessIf(`NOT regexp_full_match(${joined}, '${padded}')`, sql, `from_base64(${joined})`);
    return `CASE WHEN regexp_full_match(${text}, '${padded}') THEN from_base64(${text}) ELSE ${rest} END`;
  },
  spark: ([text], use, sql) =>
    sql.once(`regexp_replace(${text}, '[^A-Za-z0-9+/=]', '')`, (kept) => {
      const rest = `length(replace(${kept}, '=', '')) % 4`;
      const unpadded = `${rest} = 0 AND endswith(${kept}, '=') OR ${rest} = 2 AND ${kept} RLIKE '[^=]=$'`;
      const invalid = `${kept} RLIKE '=[^=]' OR ${rest} = 1 OR ${unpadded}`;
      return `CASE WHEN ${invalid} THEN ${raiseSql(notBase64(use), sql, text)} ELSE unbase64(${kept}) END`;
    }),
});

/**
 * A whole number, text as UTF-8, or a binary value in hexadecimal capitals. A negative number has 16 digits.
 *
 * @example
 * Dataset.from([{ n: 255 }]).select(($) => ({ code: hex($.n) })) // [{ code: "FF" }]
 */
export const hex = define("hex", {
  arity: [1, 1],
  total: true,
  type: ([value], site) => ({
    params: [isNumeric(value.type) ? accept(value, BIGINT, site) : acceptBytes(value, site)],
    returns: STRING,
  }),
  js: () => (value: bigint | Uint8Array) =>
    (typeof value === "bigint" ? BigInt.asUintN(64, value).toString(16) : bytesToHex(value)).toUpperCase(),
  duckdb: native("hex"),
  spark: native("hex"),
});
