import { RowcastError } from "../../errors/error.js";
import { MILLIS_PER_DAY, timestampOf } from "../../schema/time.js";
import { daysOf } from "./calendar.js";
import { FIELDS, isRun, MONTHS, type Piece, patternRegex, type Run, readPattern } from "./pattern.js";
import { zoneToUtc } from "./zone.js";

/** The numbers that were read, by pattern letter. */
type Fields = Partial<Record<string, number>>;

/** The regular expression for a run of letters, and the numeric value of its match. A zone has no such value. */
type Field = readonly [source: string, number?: (found: string) => number];

/** Reads timestamps by one of Spark's date patterns, and returns `undefined` for text that does not match it. */
export function timeParser(pattern: string): (text: string) => Date | undefined {
  const captures: { group: string; letter: string; number: Field[1] }[] = [];
  const capture = (run: Run, later: readonly Piece[]): string => {
    const [[source, number], group] = [fieldOf(run, later), `field${captures.length}`];
    captures.push({ group, letter: run.letter, number });
    return `(?<${group}>${source})`;
  };
  const regex = patternRegex(readPattern(pattern, "parse"), capture, { backtracking: false });
  return (text) => {
    const match = regex.exec(text);
    if (!match) return undefined;
    const fields: Fields = {};
    let zone = "Z";
    for (const { group, letter, number } of captures) {
      const found = match.groups?.[group];
      if (found === undefined) continue;
      if (!number) zone = zoneName(found, letter);
      else if (letter in fields && fields[letter] !== number(found)) return undefined;
      else fields[letter] = number(found);
    }
    return resolve(fields, zone);
  };
}

function zoneName(found: string, letter: string): string {
  const zone = /^(z$|utc?\b|gmt\b)/i.test(found) ? found.toUpperCase() : found;
  if (letter !== "z" || !/^(?!Z$|UTC?$|GMT$)[A-Z]+$/.test(zone)) return zone;
  const message = `Only Spark can read the zone name "${found}". Use an offset or a region, such as Europe/Paris.`;
  throw new RowcastError("UNSUPPORTED", message, { value: found });
}

function fixedWidth(piece: Piece): number {
  if (!isRun(piece)) return 0;
  return (piece.count === 2 && /[yMdHhkKms]/.test(piece.letter)) || piece.letter + piece.count === "D3"
    ? piece.count
    : 0;
}

function fieldOf(run: Run, later: readonly Piece[]): Field {
  const { letter, count } = run;
  if (/[VzOXxZ]/.test(letter)) return [zoneSource(run)];
  if (letter === "a") return ["[ap]m", (found) => (/p/i.test(found) ? 12 : 0)];
  if (letter === "S") return [`\\d{1,${count}}`, (found) => Number(found.slice(0, 6).padEnd(6, "0"))];
  if (letter === "M" && count > 2) {
    const names = MONTHS.map((name) => name.slice(0, count < 4 ? 3 : 9).toLowerCase());
    return [names.join("|"), (found) => names.indexOf(found.toLowerCase()) + 1];
  }
  if (fixedWidth(run)) return [`\\d{${count}}`, (found) => Number(found) + (letter === "y" ? 2000 : 0)];
  // A variable-width number leaves enough digits for the fixed-width fields that directly follow it.
  const widths = later.map(fixedWidth);
  const reserved = widths.slice(0, [...widths, 0].indexOf(0)).reduce((a, b) => a + b, 0);
  const digits = `\\d{${count},${letter === "D" && count === 2 ? 3 : 19}}(?=\\d{${reserved}})`;
  if (letter !== "y") return [digits, Number];
  const exact = `\\d{${count}}(?=\\d{${reserved}}(?!\\d))`;
  return [
    `-(?!0+(?!\\d))${digits}|${count < 4 ? digits : `${exact}|\\+(?=\\d{${count + reserved + 1}})${digits}`}`,
    Number,
  ];
}

function zoneSource({ letter, count }: Run): string {
  if (letter === "V" || letter === "z") return "(UTC?|GMT)?[+-]\\d\\d:\\d\\d(:\\d\\d)?|[a-z]+(/[\\w+-]+)*";
  if (letter === "O" && count === 1) return "GMT([+-]\\d\\d?(:\\d\\d){0,2})?";
  if (count === 4 && /[OZ]/.test(letter)) return "GMT([+-]\\d\\d(:\\d\\d){1,2})?";
  const form = letter === "Z" && count < 4 ? 2 : count;
  const rest = ["(\\d\\d)?", "\\d\\d", ":\\d\\d", "(\\d\\d){1,2}", "(:\\d\\d){1,2}"][form - 1];
  return `[+-]\\d\\d${rest}${letter === "X" || (letter === "Z" && count === 5) ? "|Z" : ""}`;
}

/** Joins the fields into an instant, unless one is out of its range or two disagree. */
function resolve(fields: Fields, zone: string): Date | undefined {
  const { y = 1970, M = 1, d = 1, D, H, k, K, h, a = 0, m = 0, s = 0, S = 0 } = fields;
  const hour = H ?? (k === undefined ? (K ?? (h ?? 0) % 12) + a : k % 24);
  const days = D === undefined ? daysOf(y, M - 1, d) : daysOf(y, 0, D);
  const local = new Date(days * MILLIS_PER_DAY + ((hour * 60 + m) * 60 + s) * 1000);
  for (const letter in fields) if (letter !== "S" && fields[letter] !== FIELDS[letter](local)) return undefined;
  const millis = zoneToUtc(local.getTime(), zone);
  return Number.isNaN(millis) ? undefined : timestampOf(millis + Math.floor(S / 1000), S % 1000);
}
