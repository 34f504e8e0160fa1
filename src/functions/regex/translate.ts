import { TERMINATORS } from "./characters.js";
import { PatternReader } from "./reader.js";

/** A Java pattern, for JavaScript. */
export interface Pattern {
  /** It has the flags `g` and `u`. */
  readonly expression: RegExp;
  /** For each of Java's groups, from 0, its number in `expression`. */
  readonly groups: readonly number[];
  readonly names: ReadonlyMap<string, number>;
  /** The groups in which the two languages may capture different text, though they match the same. */
  readonly unreliable: ReadonlySet<number>;
  readonly matchesEmpty: boolean;
}

interface Piece {
  readonly source: string;
  /** It can match the empty string. */
  readonly empty?: boolean;
  /** It may try an empty match before a non-empty one. */
  readonly reluctant?: boolean;
}

const MAX_NESTING = 100;
// Java 17's word boundary knows every script, and counts an accent with the letter before it.
const WORD_BEFORE = "(?<=_|[\\p{L}\\p{Nd}]\\p{Mn}*)";
const WORD_AFTER = "(?=[_\\p{L}\\p{Nd}]|(?<=[\\p{L}\\p{Nd}]\\p{Mn}*)\\p{Mn})";
const NOT_IN_CRLF = "(?!(?<=\\r)\\n)";

function anchor(sign: string, flags: string): string {
  const lines = flags.includes("m") && sign.length === 1;
  const [ends, whole] = flags.includes("d") ? ["\\n", ""] : [TERMINATORS, NOT_IN_CRLF];
  if (sign === "^" || sign === "\\A") return lines ? `(?<=^|[${ends}])${whole}(?!$)` : "^";
  if (sign === "\\z") return "$";
  if (/b/i.test(sign)) {
    const differ = `${WORD_BEFORE}(?!${WORD_AFTER})|(?!${WORD_BEFORE})${WORD_AFTER}`;
    return `(?${sign === "\\b" ? "=" : "!"}${differ})`;
  }
  return whole + (lines ? `(?=[${ends}]|$)` : `(?=(?:${whole && "\\r\\n|"}[${ends}])?$)`);
}

/** Throws INVALID_ARGUMENT where Java would, and UNSUPPORTED where JavaScript might match other text. */
export function translate(pattern: string): Pattern {
  const reader = new PatternReader(pattern);
  const names = new Map<string, number>();
  const unreliable = new Set<number>();
  /** The groups that a match may skip. */
  const optional = new Set<number>();
  /** The groups whose text Java keeps from an attempt that failed. */
  const leaking = new Set<number>();
  const closed = new Map<number, Piece>();
  let count = 0;
  let helpers = 0;
  let behind = 0;
  let depth = 0;

  function mark(set: Set<number>, after: number, only?: Set<number>): void {
    for (let group = after + 1; group <= count; group++) if (!only || only.has(group)) set.add(group);
  }

  function atomic(source: string, before: number): string {
    mark(leaking, before);
    if (behind) reader.refuse("an atomic part in a lookbehind");
    return `(?:(?=(?<h${++helpers}>${source}))\\k<h${helpers}>)`;
  }

  function alternatives(): Piece {
    const before = count;
    const branches: Piece[] = [];
    do {
      const pieces: Piece[] = [];
      while (!reader.take(/^(?=[|)]|$)/)) pieces.push(repetition());
      const empty = pieces.every((piece) => piece.empty);
      const reluctant = empty && pieces.some((piece) => piece.reluctant);
      branches.push({ source: pieces.map(({ source }) => source).join(""), empty, reluctant });
      if (branches.length > 1 || reader.take(/^(?=\|)/)) mark(optional, before);
    } while (reader.take(/^\|/));
    return {
      source: branches.map(({ source }) => source).join("|"),
      empty: branches.some(({ empty }) => empty),
      reluctant: branches.some(({ empty, reluctant }, i) => reluctant || (empty && i < branches.length - 1)),
    };
  }

  function repetition(): Piece {
    const before = count;
    const piece = atom();
    const bounds = reader.take(/^(?:[?*+]|\{(\d+)(,?)(\d*)\})/);
    if (!bounds) return piece;
    const [sign, low, comma, high] = bounds;
    const least = Number(low ?? sign === "+");
    const most = sign === "?" ? 1 : Number(high || (comma === "" ? low : Infinity));
    const mode = reader.take(/^[?+]/)?.[0];
    if (most < least) reader.invalid();
    if (reader.take(/^\{\d/)) reader.refuse("two counts in a row");
    if (behind && most === Infinity) reader.refuse("a lookbehind of any length");
    // Java ends a repetition at an iteration that matches the empty string, where JavaScript backtracks.
    if (piece.reluctant && most > least) reader.refuse("a repeated part that prefers to match nothing");
    if (piece.empty && (most > 1 || /\(\?[=!]/.test(piece.source))) mark(unreliable, before);
    // JavaScript resets the captures of earlier iterations.
    if (most > 1) mark(unreliable, before, optional);
    if (least === 0) mark(optional, before);
    const source = `(?:${piece.source})${sign}${mode === "?" ? mode : ""}`;
    const empty = piece.empty || least === 0;
    return {
      source: mode === "+" ? atomic(source, before) : source,
      empty,
      reluctant: piece.reluctant || (empty && mode === "?"),
    };
  }

  function atom(): Piece {
    if (reader.take(/^\(/)) return group();
    const sign = reader.take(/^(?:[$^]|\\[AzZB]|\\b(?!\{g))/)?.[0];
    if (sign) return { source: anchor(sign, reader.flags), empty: true };
    const reference = reader.take(/^\\(?:([1-9])|k<(\w+)>)/);
    if (reference)
      return backReference(reference[1] ? Number(reference[1]) : (names.get(reference[2]) ?? reader.invalid()));
    if (reader.take(/^\\R/)) return { source: `(?:\\r\\n|[\\v\\f${TERMINATORS}])` };
    const special = reader.take(/^\\[GXb]/);
    if (special) reader.refuse(special[0]);
    if (reader.take(/^\{\d/)) reader.refuse("a count of nothing");
    if (reader.take(/^[?*+{]/)) reader.invalid();
    if (!reader.take(/^\./)) return { source: reader.character() };
    return { source: `[^${reader.flags.includes("s") ? "" : reader.flags.includes("d") ? "\\n" : TERMINATORS}]` };
  }

  /** A reference to a group that took no part fails in Java, and matches the empty string in JavaScript. */
  function backReference(group: number): Piece {
    const reliable = closed.has(group) && !optional.has(group) && !unreliable.has(group) && count < 10;
    if (!reliable || behind || reader.flags.includes("i")) reader.refuse("a back reference of this kind");
    return { source: `\\k<g${group}>`, empty: closed.get(group)?.empty };
  }

  function group(): Piece {
    const outer = reader.flags;
    const before = count;
    const [opening = "", name, on, off = "", end] =
      reader.take(/^\?(?:<?[=!]|>|<([a-zA-Z][a-zA-Z\d]*)>|([idmsuxU]*)(?:-([idmsuxU]*))?([:)]))/) ?? [];
    if (on?.includes("U")) reader.refuse("the flag U");
    if (end) reader.flags = [...outer, ...on].filter((flag) => !off.includes(flag)).join("");
    if (end === ")") return reader.take(/^[?*+]/) ? reader.invalid() : { source: "", empty: true };
    const number = name || !opening ? ++count : 0;
    if (name && names.size === names.set(name, number).size) reader.invalid();
    const looksBehind = Number(/^\?<[=!]/.test(opening));
    if (++depth > MAX_NESTING) reader.refuse(`more than ${MAX_NESTING} levels of brackets`);
    behind += looksBehind;
    const inner = alternatives();
    behind -= looksBehind;
    depth--;
    if (!reader.take(/^\)/)) reader.invalid();
    reader.flags = outer;
    if (looksBehind || opening === "?!") mark(unreliable, before);
    if (opening === "?=") mark(leaking, before);
    if (/[=!]/.test(opening)) return { source: `(${opening}${inner.source})`, empty: true };
    if (opening === "?>") return { source: atomic(inner.source, before), empty: inner.empty };
    closed.set(number, inner);
    return { ...inner, source: `(?${number ? `<g${number}>` : ":"}${inner.source})` };
  }

  const whole = alternatives();
  if (!reader.take(/^$/)) reader.invalid();
  for (const group of leaking) if (optional.has(group)) unreliable.add(group);
  // Emulating atomic groups adds captures, so Java's groups carry temporary names from which their numbers are found.
  const order = ["g0"];
  const source = whole.source
    .replace(/\(\?<(\w+)>/g, (_, label: string) => {
      order.push(label);
      return "(";
    })
    .replace(/\\k<(\w+)>/g, (_, label: string) => `\\${order.indexOf(label)}`);
  const groups = Array.from({ length: count + 1 }, (_, group) => order.indexOf(`g${group}`));
  return { expression: new RegExp(source, "gu"), groups, names, unreliable, matchesEmpty: Boolean(whole.empty) };
}
