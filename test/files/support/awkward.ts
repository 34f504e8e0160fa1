import { type Infer, schema, t } from "rowcast";

export const Everything = schema({
  text: t.string.nullable(),
  flag: t.boolean.nullable(),
  bytes: t.binary.nullable(),
  small: t.int.nullable(),
  big: t.bigint.nullable(),
  ratio: t.double.nullable(),
  plain: t.number.nullable(),
  price: t.decimal(30, 4).nullable(),
  share: t.decimal(2, 2).nullable(),
  day: t.date.nullable(),
  at: t.timestamp.nullable(),
  list: t.array(t.double.nullable()).nullable(),
  lookup: t.map(t.int, t.string.nullable()).nullable(),
  nested: t.struct({ 'a "b"': t.timestamp.nullable(), cost: t.decimal(20, 2) }).nullable(),
});

const blank = Object.fromEntries(
  "text flag bytes small big ratio plain price share day at list lookup nested".split(" ").map((name) => [name, null]),
);
export const TEXTS = [
  "",
  "null",
  "NULL",
  '5" nail',
  "two\nlines",
  "cr\rlf\r\n",
  " pad ",
  " ",
  "a,b;c\td",
  "\\N",
  "#note",
  "'=1",
  "=1+1",
  "00420",
  "\u{1F600}",
  "nul\0",
];

export const everything = [
  {},
  ...TEXTS.map((text) => ({ text })),
  { flag: false, bytes: Uint8Array.of(0, 255, 10), small: -2147483648, big: 9007199254741001n, day: "0001-01-01" },
  { bytes: Uint8Array.of(), price: "12345678901234567890123456.7891", share: "-0.05", day: "9999-12-31" },
  ...[Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, -0, 2, 0.1, 1e21, 5e-324].map((ratio) => ({
    ratio,
    plain: ratio,
    list: [ratio, null],
  })),
  {
    at: new Date("1969-12-31T23:59:59.999Z"),
    list: [],
    lookup: new Map([
      [1, "a"],
      [-2, null],
    ]),
  },
  { lookup: new Map(), nested: { 'a "b"': new Date("2024-02-29T12:00:00Z"), cost: "123456789012345678.90" } },
  {},
].map((row) => ({ ...blank, ...row })) as Infer<typeof Everything>[];
