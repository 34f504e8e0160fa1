// The sets of characters of Java's patterns, as JavaScript. Each is what stands between the brackets of a class.
import { escapeCodePoint } from "./text.js";

const SPACE = "\\t-\\r ";

export const TERMINATORS = "\\n\\r\\x85\\u2028\\u2029";

/** The escapes whose capital letter is the complement. */
export const SHORTHANDS: Readonly<Record<string, string>> = {
  d: "\\d",
  w: "\\w",
  s: SPACE,
  h: "\\t\\u180e\\p{Zs}",
  v: `\\v\\f${TERMINATORS}`,
};

const POSIX: Readonly<Record<string, string>> = {
  Lower: "a-z",
  Upper: "A-Z",
  Alpha: "a-zA-Z",
  Digit: "\\d",
  Alnum: "a-zA-Z\\d",
  Punct: "!-/:-@[-`{-~",
  Graph: "!-~",
  Print: " -~",
  Blank: " \\t",
  Cntrl: "\\0-\\x1f\\x7f",
  XDigit: "\\da-fA-F",
  Space: SPACE,
  ASCII: "\\0-\\x7f",
};

/** The set that `\p{name}` stands for: a POSIX class, a general category, a script or a common binary property. */
export function property(name: string, ignoreCase: boolean): string | undefined {
  if (Object.hasOwn(POSIX, name)) return POSIX[ignoreCase && /Lower|Upper/.test(name) ? "Alpha" : name];
  const category = /^(?:Is|gc=|general_category=)?([CLMNPSZ][a-z]?)$/.exec(name)?.[1];
  const binary = /^Is(Alphabetic|Letter|Punctuation|Control|White_Space|Ideographic|(?:Upp|Low)ercase)$/.exec(
    name,
  )?.[1];
  const script = /^(?:Is|sc=|script=)(\w+)$/.exec(name)?.[1];
  const exact = category ?? binary ?? `sc=${script}`;
  const folded = /^L[ult]$/.test(exact) ? "LC" : exact.replace(/^\w+case$/, "Cased");
  try {
    return new RegExp(`\\p{${ignoreCase ? folded : exact}}`, "u").source;
  } catch {
    return undefined;
  }
}

type Cased = readonly [character: string, upper: number, folded: number];
const LAST_CASED = 0x1e943;
const cased: Cased[][] = [];

function code(character: string): number {
  return character.codePointAt(0) as number;
}

/** Java maps case one character to one, so it leaves alone a letter such as ß, whose capital is two. */
function casesOf(character: string): Cased {
  const capital = [...character.toUpperCase()];
  const upper = capital.length === 1 ? capital[0] : character;
  return [character, code(upper), code(upper.toLowerCase())];
}

function casedCharacters(unicode: boolean): Cased[] {
  cased[Number(unicode)] ??= Array.from({ length: unicode ? LAST_CASED + 1 : 128 }, (_, i) => String.fromCodePoint(i))
    .filter((character) => /\p{Cased}/u.test(character))
    .map(casesOf);
  return cased[Number(unicode)];
}

/** One character, or a range. Under `(?i)` only ASCII letters have two cases; under `(?iu)` all do. */
export function range(first: string, last: string | undefined, flags: string): string {
  let set = escapeCodePoint(first) + (last ? `-${escapeCodePoint(last)}` : "");
  if (!flags.includes("i")) return set;
  const unicode = flags.includes("u");
  const [low, high] = last || !unicode ? [code(first), code(last ?? first)] : Array(2).fill(casesOf(first)[2]);
  for (const [character, ...others] of casedCharacters(unicode))
    if (others.some((other) => other >= low && other <= high)) set += escapeCodePoint(character);
  return set;
}
