// The quick paths that a message takes must give what the general ones do.
import { schema, t } from "rowcast";
import { expect, test } from "vitest";
import { jsonRowDecoder } from "../../src/formats/json/decoder.js";
import { Fault } from "../../src/formats/rows/fault.js";
import { fieldsOf } from "../../src/schema/declare.js";
import { toMicros } from "../../src/schema/time.js";

const decoder = (shape) => jsonRowDecoder(fieldsOf(schema(shape))) as (text: string) => any;

test.each([
  ["1970-01-01T00:00:01Z", 1_000_000n],
  ["1970-01-01T00:00:01.5Z", 1_500_000n],
  ["1970-01-01 00:00:01.0012", 1_001_200n],
  ["1970-01-01T00:00:01.000007+00:00", 1_000_007n],
  ["1970-01-01T00:00:01.123456999Z", 1_123_456n],
  ["1969-12-31T23:59:59.999999Z", -1n],
  ["1970-01-01T01:00:01.000007+01:00", 1_000_007n],
])("%s is %d microseconds", (at, micros) => {
  expect(toMicros(decoder({ at: t.timestamp })(JSON.stringify({ at })).at)).toBe(micros);
});

test("a long number is exact where its column needs that, whatever stands beside it", () => {
  const decode = decoder({ ratio: t.double, note: t.string, ids: t.array(t.bigint) });
  const beside = '"ratio":0.12345678901234567,"note":"12345678901234567890"';
  expect(decode(`{${beside},"ids":[1]}`)).toEqual({
    ratio: 0.12345678901234566,
    note: "12345678901234567890",
    ids: [1n],
  });
  expect(decode(`{${beside},"ids":[9007199254740993,\n -9007199254740995]}`).ids).toEqual([
    9007199254740993n,
    -9007199254740995n,
  ]);
  for (const fraction of ["1.00000000000000000001", "0.100000000000000000001e1", "1.23456789012345678"])
    expect(decode(`{${beside},"ids":[${fraction}]}`)).toBeInstanceOf(Fault);
  expect(decoder({ price: t.decimal(20, 19) })('{"price": 0.1234567890123456789}')).toEqual({
    price: "0.1234567890123456789",
  });
});
