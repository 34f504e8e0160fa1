// One line per function, for its Column form and for SQL text alike. It mirrors the definitions in
// src/functions, and a test compares the two. A, B and C are the values of the first three arguments, and
// `never` where one is left out; for a lambda, the value of its body.

import type { DictionaryAsMap as AsMap } from "../schema/objects.js";
import type {
  Beside,
  Common,
  DateText,
  ElementOf,
  EntryOf,
  KeyOf,
  KindOf,
  NullOf,
  Numeric,
  Present,
} from "../schema/values.js";
import type { Unified, ValueOf } from "./operand.js";
import type * as R from "./results.js";
import type {
  Aggregating,
  Exact,
  Flag,
  Generating,
  Printable,
  Ranking,
  Strict,
  Time,
  Whole,
  Word,
} from "./signature.js";

type Nth<Args extends unknown[], I> = I extends keyof Args
  ? ValueOf<Args[I]>
  : number extends Args["length"]
    ? ValueOf<Args[number]>
    : never;

/** The elements of a `sequence`. Text stands for dates. */
type Stepped<Ends, K = KindOf<ValueOf<Ends>>> = "timestamp" extends K
  ? Date
  : "text" extends K
    ? DateText
    : R.Computed<Unified<Ends>>;

type Collection = "array" | "map";
type Bytes = "text" | "binary";
type Element = "element" | "literal";
type Options = "struct" | "map";
type Other = "like first" | "literal";

export interface Functions<Args extends unknown[], A = Nth<Args, "0">, B = Nth<Args, "1">, C = Nth<Args, "2">> {
  explode: Generating<[Collection], R.Exploded<AsMap<A>>>;
  explode_outer: Generating<[Collection], R.Exploded<AsMap<A>, null>>;
  posexplode: Generating<[Collection], R.Positioned<AsMap<A>>>;
  posexplode_outer: Generating<[Collection], R.Positioned<AsMap<A>, null>>;
  inline: Generating<["array"], R.Inlined<A>>;
  inline_outer: Generating<["array"], R.Inlined<A, null>>;

  array: Exact<"like first"[], Unified<Args[number]>[]>;
  array_repeat: Exact<["any", Whole], A[] | NullOf<B>>;
  array_contains: Strict<["array", Element], boolean | NullOf<ElementOf<A>>>;
  array_distinct: Strict<["array"], ElementOf<A>[]>;
  array_except: Strict<["array", "array" | "like first"], Beside<ElementOf<A>, ElementOf<B>>[]>;
  array_intersect: Strict<["array", "array" | "like first"], R.Shared<ElementOf<A>, ElementOf<B>>[]>;
  array_union: Strict<["array", "array" | "like first"], Common<ElementOf<A | B>>[]>;
  array_join: Strict<["array", Word, Word?], string>;
  array_max: Exact<["array" | "ordered"], ElementOf<A> | null>;
  array_min: Exact<["array" | "ordered"], ElementOf<A> | null>;
  array_position: Strict<["array", Element], number>;
  array_remove: Strict<["array", Element], R.Searched<A, Args[1]>[]>;
  array_compact: Strict<["array"], Present<ElementOf<A>>[]>;
  array_append: Exact<["array", Element], R.Appended<A, Args[1]>[] | NullOf<A>>;
  arrays_zip: Strict<"array"[], R.Zipped<Args>[]>;
  element_at: Strict<[Collection, "subscript" | "literal"], R.Item<AsMap<A>, Args[1]>>;
  try_element_at: Exact<[Collection, "subscript" | "literal"], R.Item<AsMap<A>, Args[1]> | null>;
  get: Exact<["array", Whole], ElementOf<A> | null>;
  flatten: Strict<["array"], ElementOf<ElementOf<A>>[] | NullOf<ElementOf<A>>>;
  reverse: Strict<[Bytes | "array"], R.Concatenated<A>>;
  sequence: Strict<[Whole | Time, "end", (Whole | Word | "step")?], Stepped<Args[0] | Args[1]>[]>;
  size: Strict<[Collection], number>;
  slice: Strict<["array", Whole, Whole], ElementOf<A>[]>;
  array_sort: Exact<["array", ("lambda" | "number")?], ElementOf<A>[] | NullOf<A>>;
  sort_array: Strict<["array" | "ordered", Flag?], ElementOf<A>[]>;

  transform: Exact<["array", "lambda"], B[] | NullOf<A>>;
  filter: Exact<["array", "lambda" | "boolean"], ElementOf<A>[] | NullOf<A>>;
  exists: Strict<["array", "lambda" | "boolean"], boolean>;
  forall: Strict<["array", "lambda" | "boolean"], boolean>;
  aggregate: Exact<["array", "any", "lambda" | "like second", "lambda"?], R.Folded<Args> | NullOf<A>>;
  zip_with: Exact<["array", "array", "lambda"], C[] | NullOf<A | B>>;

  map: Exact<"any"[], Map<Present<Unified<R.Evens<Args>>>, Unified<R.Odds<Args>>>>;
  map_keys: Strict<["map"], KeyOf<AsMap<A>>[]>;
  map_values: Strict<["map"], EntryOf<AsMap<A>>[]>;
  map_entries: Strict<["map"], { key: KeyOf<AsMap<A>>; value: EntryOf<AsMap<A>> }[]>;
  map_from_arrays: Strict<["array", "array"], Map<Present<ElementOf<A>>, ElementOf<B>>>;
  map_contains_key: Strict<["map", "key" | "literal"], boolean>;
  struct: Exact<"any"[], R.StructOf<Args>>;
  named_struct: Exact<("any" | "literal")[], R.NamedStruct<Args>>;
  from_json: Exact<["text", "any" | "literal", Options?], R.FromJson<Args[1]>>;
  get_json_object: Exact<["text", Word], string | null>;
  to_json: Strict<["struct" | Collection, Options?], string>;

  concat: Strict<(Printable | "array")[], R.Concatenated<ValueOf<Args[number]>>>;
  concat_ws: Exact<[Word, ...(Printable | "array")[]], string | NullOf<A>>;
  repeat: Strict<["text", Whole], string>;
  split: Strict<["text", Word, Whole?], string[]>;
  split_part: Strict<["text", Word, Whole], string>;
  substring: Strict<[Bytes, Whole, Whole?], R.Concatenated<A>>;
  substring_index: Strict<["text", Word, Whole], string>;
  length: Strict<[Bytes], number>;
  lower: Strict<["text"], string>;
  upper: Strict<["text"], string>;
  initcap: Strict<["text"], string>;
  trim: Strict<["text", Word?], string>;
  ltrim: Strict<["text", Word?], string>;
  rtrim: Strict<["text", Word?], string>;
  lpad: Strict<[Printable, Whole, (Word | "binary")?], R.Concatenated<A | C>>;
  rpad: Strict<[Printable, Whole, (Word | "binary")?], R.Concatenated<A | C>>;
  replace: Strict<["text", Word, Word?], string>;
  translate: Strict<["text", Word, Word], string>;
  instr: Strict<["text", Word, Whole?, Whole?], number>;
  contains: Strict<[Bytes, Word | "binary"], boolean>;
  startswith: Strict<[Bytes, Word | "binary"], boolean>;
  endswith: Strict<[Bytes, Word | "binary"], boolean>;
  left: Strict<[Bytes, Whole], R.Concatenated<A>>;
  right: Strict<["text", Whole], string>;
  regexp_extract: Strict<["text", Word, Whole?], string>;
  regexp_extract_all: Strict<["text", Word, Whole?], string[]>;
  regexp_replace: Strict<["text", Word, Word, Whole?], string>;
  rlike: Strict<["text", Word], boolean>;

  abs: Strict<[Numeric], R.Computed<A>>;
  ceil: Strict<[Numeric, Whole?], R.Scaled<A, B>>;
  floor: Strict<[Numeric, Whole?], R.Scaled<A, B>>;
  round: Strict<[Numeric, Whole?], R.Computed<A>>;
  sqrt: Strict<[Numeric], number>;
  pow: Strict<[Numeric, Numeric], number>;
  exp: Strict<[Numeric], number>;
  ln: Exact<[Numeric], number | null>;
  log: Exact<[Numeric, Numeric?], number | null>;
  log10: Exact<[Numeric], number | null>;
  log2: Exact<[Numeric], number | null>;
  format_number: Exact<[Numeric, Whole], string | null>;
  sign: Strict<[Numeric], number>;
  pmod: Strict<[Numeric, Numeric], R.Computed<Unified<Args[number]>>>;
  greatest: Exact<("like first" | "ordered")[], R.FirstPresent<Args>>;
  least: Exact<("like first" | "ordered")[], R.FirstPresent<Args>>;
  try_divide: Exact<[Numeric, Numeric], R.Fraction<Unified<Args[number]>> | null>;

  coalesce: Exact<"like first"[], R.FirstPresent<Args>>;
  nullif: Exact<["any", Other], A | null>;
  nvl: Exact<["any", "like first"], R.FirstPresent<Args>>;
  isnan: Exact<[Numeric], boolean>;
  isnull: Exact<["any"], boolean>;
  isnotnull: Exact<["any"], boolean>;
  if: Exact<["boolean", "any" | "literal", "like second" | "literal"], Unified<Args[1] | Args[2]>>;
  when: Exact<["boolean", "any" | "literal"], R.Branches<Args>>;
  cast: Exact<["any", "any" | "literal"], R.CastTo<Args[1]> | NullOf<A>>;
  try_cast: Exact<["any", "any" | "literal"], R.Lacking<R.CastTo<Args[1]>>>;

  to_date: Strict<[Time | Whole, Word?], DateText>;
  to_timestamp: Strict<[Time | Numeric, Word?], Date>;
  date_format: Strict<[Time, Word], string>;
  date_add: Strict<[Time, Whole], DateText>;
  date_sub: Strict<[Time, Whole], DateText>;
  datediff: Strict<[Time, Time], number>;
  add_months: Strict<[Time, Whole], DateText>;
  last_day: Strict<[Time], DateText>;
  date_trunc: Strict<[Word, Time], Date>;
  year: Strict<[Time], number>;
  month: Strict<[Time], number>;
  day: Strict<[Time], number>;
  dayofweek: Strict<[Time], number>;
  hour: Strict<[Time], number>;
  minute: Strict<[Time], number>;
  second: Strict<[Time], number>;
  quarter: Strict<[Time], number>;
  weekofyear: Strict<[Time], number>;
  dayofyear: Strict<[Time], number>;
  make_date: Strict<[Whole, Whole, Whole], DateText>;
  trunc: Strict<[Time, Word], DateText>;
  try_to_date: Exact<[Time | Whole, Word?], DateText | null>;
  try_to_timestamp: Exact<[Time | Numeric, Word?], Date | null>;
  current_date: Exact<[], DateText>;
  current_timestamp: Exact<[], Date>;
  from_utc_timestamp: Strict<[Time, Word], Date>;
  to_utc_timestamp: Strict<[Time, Word], Date>;
  unix_timestamp: Strict<[Time?, Word?], number>;
  from_unixtime: Strict<[Numeric, Word?], string>;
  unix_millis: Strict<[Time], number>;
  timestamp_millis: Strict<[Whole], Date>;
  timestampadd: Strict<[Word, Whole, Time], Date>;
  timestampdiff: Strict<[Word, Time, Time], number>;
  months_between: Strict<[Time, Time, Flag?], number>;

  md5: Strict<[Bytes], string>;
  sha1: Strict<[Bytes], string>;
  sha2: Strict<[Bytes, Whole], string>;
  base64: Strict<[Bytes], string>;
  unbase64: Strict<["text"], Uint8Array>;
  hex: Strict<[Bytes | Whole], string>;
  uuid: Exact<[], string>;
  rand: Exact<[Whole?], number>;

  count: Aggregating<"any"[], number, never>;
  count_distinct: Aggregating<["any", ..."any"[]], number, never>;
  count_if: Aggregating<["boolean"], number, never>;
  sum: Aggregating<[Numeric], R.Computed<A> | NullOf<A>>;
  avg: Aggregating<[Numeric], R.Fraction<A> | NullOf<A>>;
  min: Aggregating<["ordered"], A>;
  max: Aggregating<["ordered"], A>;
  min_by: Aggregating<["any", "ordered"], A | NullOf<B>>;
  max_by: Aggregating<["any", "ordered"], A | NullOf<B>>;
  first: Aggregating<["any", Flag?], A>;
  last: Aggregating<["any", Flag?], A>;
  collect_list: Aggregating<["any"], Present<A>[], never>;
  collect_set: Aggregating<["any"], Present<A>[], never>;
  stddev: Aggregating<[Numeric], number | null>;
  variance: Aggregating<[Numeric], number | null>;
  percentile: Aggregating<[Numeric, Numeric | "array"], (B extends readonly unknown[] ? number[] : number) | NullOf<A>>;
  approx_count_distinct: Aggregating<["any", Numeric?], number, never>;
  bool_and: Aggregating<["boolean"], boolean | NullOf<A>>;
  bool_or: Aggregating<["boolean"], boolean | NullOf<A>>;
  any_value: Aggregating<["any", Flag?], A>;
  median: Aggregating<[Numeric], number | NullOf<A>>;

  row_number: Ranking<[], number>;
  rank: Ranking<[], number>;
  dense_rank: Ranking<[], number>;
  ntile: Ranking<[Whole?], number>;
  lag: Ranking<["any", Whole?, Other?, Flag?], R.Shifted<Args>>;
  lead: Ranking<["any", Whole?, Other?, Flag?], R.Shifted<Args>>;
  percent_rank: Ranking<[], number>;
  cume_dist: Ranking<[], number>;
}

type Logic = Strict<["boolean", "boolean"], boolean>;

/** What SQL writes as an operator, and Column as a method. */
export interface Operators<Args extends unknown[], A = Nth<Args, "0">> {
  "+": Strict<[Numeric | "date", Numeric | "date"], R.Sum<Args>>;
  "-": Strict<[Numeric | "date", Numeric], R.Sum<Args>>;
  "*": Strict<[Numeric, Numeric], R.Computed<Unified<Args[number]>>>;
  "/": Strict<[Numeric, Numeric], R.Fraction<Unified<Args[number]>>>;
  "%": Strict<[Numeric, Numeric], R.Computed<Unified<Args[number]>>>;
  div: Strict<[Numeric, Numeric], R.Integral<ValueOf<Args[number]>>>;
  negative: Strict<[Numeric], R.Computed<A>>;
  positive: Strict<[Numeric], A>;
  bitwise: Strict<[Whole, Whole?], R.Integral<ValueOf<Args[number]>>>;
  shift: Strict<[Whole, Whole], R.Integral<A>>;
  compare: Strict<["any", Other], boolean>;
  "<=>": Exact<["any", Other], boolean>;
  and: Logic;
  or: Logic;
  not: Strict<["boolean"], boolean>;
  "is true": Exact<["boolean"], boolean>;
  in: Strict<["any", ...Other[]], boolean>;
  between: Strict<["any", Other, Other], boolean>;
  like: Strict<["text", Word, Word?], boolean>;

  "[]": Strict<[Collection | "struct", "subscript" | "literal"], R.Item<A, Args[1]>>;
}

/** Spark's other names for the same functions, in SQL text. */
export type Aliases = Record<"any", "bool_or"> & {
  cardinality: "size";
  ceiling: "ceil";
  char_length: "length";
  character_length: "length";
  curdate: "current_date";
  dayofmonth: "day";
  every: "bool_and";
  first_value: "first";
  ifnull: "nvl";
  last_value: "last";
  lcase: "lower";
  mean: "avg";
  mod: "%";
  now: "current_timestamp";
  power: "pow";
  random: "rand";
  sha: "sha1";
  some: "bool_or";
  stddev_samp: "stddev";
  substr: "substring";
  ucase: "upper";
  var_samp: "variance";
};

/** The name of a function in SQL text. */
export type FunctionName = keyof Functions<[]>;
export type OperatorName = keyof Operators<[]>;
