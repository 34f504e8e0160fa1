import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const s = p.strings;
const part = p.texts("", "a", "aa", ",", " ", "😀", "b😀", "\u0301", "%", "$&");
const few = p.texts("", "aaaa", "a,b,,c,", "a😀b😀a", "abcabc");

export const cases: Case[] = [
  {
    name: "one string",
    with: { s },
    sql: ["length(s)", "lower(s)", "upper(s)", "initcap(s)", "trim(s)", "ltrim(s)", "rtrim(s)", "reverse(s)"],
  },
  {
    name: "special casing",
    with: {
      s: p.texts(
        "ßa ǆa Ǆa ﬁa ﬃ",
        "ᾳ ᾼ ᾀx ᾲ ᾷ ῷ",
        "İx aİ ıI",
        "აბ Აბ",
        "ŉa ǰ ΐ և",
        "Σ ΑΣ. ΑΣ'Α",
        "o'b 1a _a a-b a\tb",
        "𐐨𐐀 ⓐⒷ ªB",
      ),
    },
    sql: ["lower(s)", "upper(s)", "initcap(s)"],
  },
  {
    name: "two strings",
    with: { s, part },
    rows: 120,
    sql: [
      ...["contains(s, part)", "startswith(s, part)", "endswith(s, part)", "instr(s, part)", "replace(s, part)"],
      ...["replace(s, 'a', part)", "trim(part, s)", "trim(LEADING part FROM s)", "trim(TRAILING part FROM s)"],
    ],
  },
  {
    name: "a string and a literal",
    with: { s: few, part },
    sql: ["instr(s, $part)", "contains(s, $part)", "trim(BOTH $part FROM s)"],
  },
  {
    name: "concat",
    with: { s: few, u: part, n: p.ints, x: p.doubles, d: p.dates, ss: p.arraysOf(part), ok: p.booleans },
    sql: [
      ...[
        "concat()",
        "concat(s)",
        "concat(s, u, s)",
        "s || u",
        "concat(n, x, d, ok)",
        "concat(s, NULL)",
        "concat_ws(u)",
      ],
      ...[
        "concat_ws(u, s, NULL, s)",
        "concat_ws(u, ss, s, ss)",
        "concat_ws('-', ss)",
        "concat_ws(',', n, d, array(n))",
      ],
      ...[
        "concat_ws(NULL, s)",
        "concat_ws('', s, u)",
        "length(n)",
        "reverse(n)",
        "lpad(n, 4, '0')",
        "substring(d, 1, 7)",
      ],
    ],
  },
  {
    name: "substrings",
    with: { s: few, i: p.ints, n: p.ints },
    rows: 200,
    sql: ["substring(s, i)", "substring(s, i, n)", "left(s, n)", "right(s, n)"],
  },
  {
    name: "literal positions",
    with: { s: few, i: p.ints },
    sql: ["substring(s, $i, 2)", "substring(s FROM 2 FOR $i)", "right(s, $i)"],
  },
  {
    name: "padding and repeating",
    with: { s: few, n: p.wholes(0, 1, 4, 9, -1), pad: p.texts("", "x", "😀yz") },
    rows: 144,
    sql: ["lpad(s, n)", "rpad(s, n)", "lpad(s, n, pad)", "rpad(s, n, pad)", "repeat(s, n)"],
  },
  {
    name: "delimiters",
    with: { s: few, d: p.texts("", "a", "aa", ",", "😀", "bc"), n: p.wholes(0, 1, 2, 9, -1, -2, -9) },
    rows: 200,
    sql: [
      "split_part(s, d, n)",
      "substring_index(s, d, n)",
      "substring_index(s, ',', n)",
      "substring_index(s, 'a', n)",
    ],
  },
  {
    name: "instr from a position",
    with: { s: few, d: p.texts("", "a", "aa", "😀", "bc"), i: p.ints, n: p.wholes(0, 1, 2) },
    rows: 200,
    sql: ["instr(s, d, i)", "instr(s, d, i, n)"],
  },
  {
    name: "binary values",
    with: { a: p.binaries, b: p.binaries, n: p.smallInts },
    sql: [
      ...["length(a)", "concat(a, b)", "substring(a, n, 2)", "left(a, n)", "lpad(a, n)", "rpad(a, n, b)", "reverse(a)"],
      ...["contains(a, b)", "startswith(a, b)", "endswith(a, b)"],
    ],
  },
  {
    name: "like",
    with: {
      s: p.texts("", "a", "ab", "aXb", "a\nb", "😀", "a%", "a_b", "a\\b", "İ", "ÉA", "a.b"),
      q: p.texts(
        "",
        "%",
        "_",
        "a%",
        "%b",
        "a_b",
        "%a%b%",
        "A%%B",
        "a\\%",
        "a\\_b",
        "a\\\\b",
        "\\a",
        "a\\",
        "i_",
        "é_",
        "a.b",
        "_%_",
      ),
    },
    rows: 240,
    sql: ["s LIKE q", "s ILIKE q", "s NOT LIKE q ESCAPE 'a'", "s ILIKE q ESCAPE '_'"],
  },
  {
    name: "like a literal",
    with: {
      s: p.texts("", "a", "aXb", "a\nb", "😀", "a😀b", "a%", "a\\b", "ÉA"),
      q: p.texts("", "%", "_", "a%", "%b", "a_b", "%x%", "a\\%", "a\\\\b", "\\a", "é_"),
    },
    sql: ["s LIKE $q", "s ILIKE $q", "s LIKE 'a/%' ESCAPE '/'", "s LIKE 'a\\\\b' ESCAPE '\\''"],
  },
  {
    name: "translate",
    with: { s: p.strings, a: p.texts("", "a", "aba", "😀b ", "é,"), b: p.texts("", "x", "x😀z", "\0y") },
    rows: 100,
    sql: ["translate(s, a, b)", "translate(s, 'ab', 'b')"],
  },
];
