import type { Case } from "../oracle/case.js";
import * as p from "../oracle/pools.js";

const s = p.texts(
  ...(p.notNull(p.strings).values as string[]),
  ...[55, 56, 57, 58, 114, 130].map((n) => "x".repeat(n)),
);

export const cases: Case[] = [
  {
    name: "hashes",
    with: { s: p.texts("", "a", "straße 😀", "a\0b", "x".repeat(130)), b: p.binaries },
    sql: [
      "md5(s)",
      "md5(b)",
      "sha1(s)",
      "sha1(b)",
      "sha2(b, 256)",
      ...[0, 224, 256, 384, 512, "NULL"].map((bits) => `sha2(s, ${bits})`),
    ],
  },
  {
    name: "encodings",
    with: { s, b: p.binaries },
    sql: ["base64(s)", "base64(b)", "unbase64(base64(s))", "unbase64(base64(b))", "hex(s)", "hex(b)"],
  },
  { name: "hex of numbers", with: { n: p.ints, m: p.bigints }, sql: ["hex(n)", "hex(m)"] },
  {
    name: "unbase64",
    with: {
      s: p.texts(
        "",
        "YQ==",
        "YQ",
        "YQ=",
        "YWI",
        "YWI=",
        "YWI==",
        "Y",
        "YWJjZ",
        "YWJj=",
        "=",
        "YQ==YQ==",
        "Y W\nJ!j",
        "YR==",
        "-_8=",
        "é",
      ),
    },
    sql: ["unbase64(s)"],
  },
  {
    name: "random values",
    with: { n: p.smallInts },
    sql: [
      "uuid() RLIKE '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$'",
      "uuid() = uuid()",
      "floor(rand()) + n",
      "floor(rand(7))",
      "rand(NULL) < 1",
    ],
  },
];
