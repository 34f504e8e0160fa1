import { subMillisOf } from "../../schema/time.js";
import { FIELDS, flatPieces, isRun, MONTHS, type Run, readPattern } from "./pattern.js";

type Writer = (time: Date) => string;

const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** How a zone letter spells UTC, or `undefined` for any other letter. */
export function zoneText({ letter, count }: Run): string | undefined {
  return {
    V: "UTC",
    z: count < 4 ? "UTC" : "Coordinated Universal Time",
    O: "GMT",
    X: "Z",
    x: count === 1 ? "+00" : count % 2 === 0 ? "+0000" : "+00:00",
    Z: count < 4 ? "+0000" : count === 4 ? "GMT" : "Z",
  }[letter];
}

/** Spells timestamps in UTC by one of Spark's date patterns. */
export function timeFormatter(pattern: string): Writer {
  const pieces = flatPieces(readPattern(pattern, "format"));
  const hasEra = pieces.some((piece) => isRun(piece) && piece.letter === "G");
  const writers = pieces.map((piece): Writer => (isRun(piece) ? writer(piece, hasEra) : () => piece));
  return (time) => writers.reduce((text, write) => text + write(time), "");
}

function writer(run: Run, hasEra: boolean): Writer {
  const { letter, count } = run;
  const pad = (value: number): string => String(value).padStart(count, "0");
  const name = (full: string): string => (count < 4 ? full.slice(0, 3) : full);
  const zone = zoneText(run);
  if (zone) return () => zone;
  if (letter === "M" && count > 2) return (time) => name(MONTHS[time.getUTCMonth()]);
  switch (letter) {
    case "y":
      return (time) => {
        const signed = time.getUTCFullYear();
        const year = hasEra && signed < 1 ? 1 - signed : signed;
        if (count === 2) return pad(Math.abs(year) % 100);
        return (year < 0 ? "-" : count > 3 && year >= 10 ** count ? "+" : "") + pad(Math.abs(year));
      };
    case "G":
      return (time) => (count < 4 ? ["BC", "AD"] : ["Before Christ", "Anno Domini"])[Number(time.getUTCFullYear() > 0)];
    case "E":
      return (time) => name(WEEKDAYS[time.getUTCDay()]);
    case "a":
      return (time) => (FIELDS.a(time) ? "PM" : "AM");
    case "S":
      return (time) => `${1e6 + time.getUTCMilliseconds() * 1000 + subMillisOf(time)}000`.slice(1, count + 1);
    case "Q":
    case "q":
      return (time) => {
        const quarter = FIELDS.Q(time);
        if (count < 4) return count < 3 ? pad(quarter) : `Q${quarter}`;
        return `${quarter}${["st", "nd", "rd", "th"][quarter - 1]} quarter`;
      };
    default:
      return (time) => pad(FIELDS[letter](time));
  }
}
