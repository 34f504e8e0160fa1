import { schema, t } from "rowcast";
import { duckdb, scratch } from "./data.js";

const Line = t.struct(schema({ sku: t.string, qty: t.int }));
const TEXTS = "name sku tags link code digits dirty answer iso zoned dotted spelt us tz doc linesDoc".split(" ");

export const Everyday = schema({
  ...(Object.fromEntries(TEXTS.map((name) => [name, t.string])) as Record<string, typeof t.string>),
  id: t.long,
  qty: t.int,
  price: t.decimal(10, 2),
  amount: t.double,
  ratio: t.double,
  gift: t.boolean,
  d: t.date,
  ts: t.timestamp,
  nums: t.array(t.int),
  nums2: t.array(t.int),
  lines: t.array(Line),
  who: t.struct(schema({ id: t.long, sku: t.string, name: t.string, qty: t.int })),
  stock: t.map(t.string, t.int),
});

/** Values as a business has them. Half of the names have an accent, half are padded, and a third of `dirty` is no number. */
export async function everyday(rows: number): Promise<string> {
  const path = scratch(`everyday-${rows}.parquet`);
  await duckdb.run(`COPY (
    SELECT i AS id, (1 + i % 7)::INT AS qty, (hash(i) % 100000 / 100)::DECIMAL(10,2) AS price,
      (1 + hash(i + 1) % 5000000000) / 100 AS amount, (1 + hash(i + 2) % 1000000) / 1000003 AS ratio, i % 3 = 0 AS gift,
      DATE '2020-01-01' + (i % 1500)::INT AS d, make_timestamp(1700000000000000 + i * 7919 % ${rows} * 31000000) AS ts,
      ['José Núñez', 'Anna Smith', ' Zoë Weiß-Müller', '  Peter Brown'][1 + i % 4] || ' ' || i % 100000 || ['', '', ' ', '  '][1 + i % 4] AS name,
      'p-' || hash(i + 3) % 500 AS sku, 'red,' || i % 50 || ',sale,' || i % 9 AS tags, 'https://shop.example/' || i AS link,
      to_base64(encode(name)) AS code, price::VARCHAR AS digits, ['N/A', ' ' || qty, i::VARCHAR][1 + i % 3] AS dirty,
      ['Y', 'N', 'TRUE', '0'][1 + i % 4] AS answer, strftime(ts, '%Y-%m-%d %H:%M:%S') AS iso, strftime(ts, '%Y-%m-%dT%H:%M:%S+02:00') AS zoned,
      strftime(d, '%d.%m.%Y') AS dotted, strftime(d, '%B %-d, %Y') AS spelt, strftime(ts, '%-m/%-d/%y %-I:%M %p') AS us,
      ['Europe/Paris', 'America/New_York', 'Asia/Tokyo'][1 + i % 3] AS tz,
      list_transform(range(qty), lambda n: ((i + n * n) % 9)::INT) AS nums, list_reverse(nums) AS nums2,
      list_transform(range(1 + i % 3), lambda n: {sku: 'p-' || (i * 7 - n) % 500, qty: qty}) AS lines,
      {id: i, sku: sku, name: name, qty: qty} AS who, map(['a', 'b'], [qty, qty + 1]) AS stock,
      to_json({id: i, sku: sku, price: price, gift: gift})::VARCHAR AS doc, to_json(lines)::VARCHAR AS linesDoc
    FROM range(${rows}) AS numbers(i)) TO '${path}'`);
  return path;
}
