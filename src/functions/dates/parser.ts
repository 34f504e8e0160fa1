import { RowcastError } from "../../errors/error.js";
import { MILLIS_PER_DAY, timestampOf } from "../../schema/time.js";
import { daysOf } from "./calendar.js";
import { FIELDS, isRun, MONTHS, type Piece, type Run, readPattern } from "./pattern.js";
import { zoneToUtc } from "./zone.js";

interface Reading {
  at: number;
  /** What has been read, by pattern letter. */
  fields: Partial<Record<string, number>>;
  zone?: string;
}
type Step = (text: string, reading: Reading) => boolean;

/** Reads timestamps by one of Spark's date patterns, and gives `undefined` for text that does not match it. */
export function timeParser(pattern: string): (text: string) => Date | undefined {
  const read = sequence(readPattern(pattern, "parse"));
  return (text) => {
    const reading: Reading = { at: 0, fields: {} };
    return read(text, reading) && reading.at === text.length ? resolve(reading) : undefined;
  };
}

/** As in Java, a piece takes all that it can, and never gives any back. */
function sequence(pieces: readonly Piece[]): Step {
  const steps = pieces.map((piece, i): Step => {
    if (typeof piece === "string") return matching(piece.replace(/[^\w\s]/g, "\\$&"), () => true);
    if (isRun(piece)) return runStep(piece, pieces.slice(i + 1));
    const section = sequence(piece);
    return (text, reading) => {
      const trial = { ...reading, fields: { ...reading.fields } };
      if (section(text, trial)) Object.assign(reading, trial);
      return true;
    };
  });
  return (text, reading) => steps.every((step) => step(text, reading));
}

function matching(source: string, take: (found: string, reading: Reading) => boolean): Step {
  const regex = new RegExp(source, "iy");
  return (text, reading) => {
    regex.lastIndex = reading.at;
    const found = regex.exec(text)?.[0];
    reading.at = regex.lastIndex;
    return found !== undefined && take(found, reading);
  };
}

function fixedWidth(piece: Piece): number {
  if (!isRun(piece)) return 0;
  return (piece.count === 2 && /[yMdHhkKms]/.test(piece.letter)) || piece.letter + piece.count === "D3"
    ? piece.count
    : 0;
}

function runStep(run: Run, later: readonly Piece[]): Step {
  const { letter, count } = run;
  const field = (source: string, value: (found: string) => number): Step =>
    matching(source, (found, { fields }) => {
      fields[letter] ??= value(found);
      return fields[letter] === value(found);
    });
  if (/[VzOXxZ]/.test(letter)) {
    return matching(zoneSource(run), (found, reading) => {
      reading.zone = /^(z$|utc?\b|gmt\b)/i.test(found) ? found.toUpperCase() : found;
      if (letter !== "z" || !/^(?!Z$|UTC?$|GMT$)[A-Z]+$/.test(reading.zone)) return true;
      const message = `Only Spark can read the zone name "${found}". Use an offset or a region, such as Europe/Paris.`;
      throw new RowcastError("UNSUPPORTED", message, { value: found });
    });
  }
  if (letter === "a") return field("[ap]m", (found) => (/p/i.test(found) ? 12 : 0));
  if (letter === "S") return field(`\\d{1,${count}}`, (found) => Number(found.slice(0, 6).padEnd(6, "0")));
  if (letter === "M" && count > 2) {
    const names = MONTHS.map((name) => name.slice(0, count < 4 ? 3 : 9).toLowerCase());
    return field(names.join("|"), (found) => names.indexOf(found.toLowerCase()) + 1);
  }
  if (fixedWidth(run)) return field(`\\d{${count}}`, (found) => Number(found) + (letter === "y" ? 2000 : 0));
  // A number of no fixed width leaves the digits that the fixed ones right after it need.
  const widths = later.map(fixedWidth);
  const reserved = widths.slice(0, [...widths, 0].indexOf(0)).reduce((a, b) => a + b, 0);
  const digits = `\\d{${count},${letter === "D" && count === 2 ? 3 : 19}}(?=\\d{${reserved}})`;
  if (letter !== "y") return field(digits, Number);
  const exact = `\\d{${count}}(?=\\d{${reserved}}(?!\\d))`;
  return field(
    `-(?!0+(?!\\d))${digits}|${count < 4 ? digits : `${exact}|\\+(?=\\d{${count + reserved + 1}})${digits}`}`,
    Number,
  );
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
function resolve({ fields, zone = "Z" }: Reading): Date | undefined {
  const { y = 1970, M = 1, d = 1, D, H, k, K, h, a = 0, m = 0, s = 0, S = 0 } = fields;
  const hour = H ?? (k === undefined ? (K ?? (h ?? 0) % 12) + a : k % 24);
  const days = D === undefined ? daysOf(y, M - 1, d) : daysOf(y, 0, D);
  const local = new Date(days * MILLIS_PER_DAY + ((hour * 60 + m) * 60 + s) * 1000);
  for (const letter in fields) if (letter !== "S" && fields[letter] !== FIELDS[letter](local)) return undefined;
  const millis = zoneToUtc(local.getTime(), zone);
  return Number.isNaN(millis) ? undefined : timestampOf(millis + Math.floor(S / 1000), S % 1000);
}
