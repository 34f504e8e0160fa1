// Spark's answers, kept so that the local engines are checked without Java. Only the server suite writes them.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type Answer, FAILS } from "./answer.js";
import type { Trial } from "./case.js";

export const HOW_TO_RECORD = "Record again: ROWCAST_RECORD=1 npm run test:servers -- test/servers/functions/oracle";

/** The type, the distinct values, and a character for each row: `!` for a failure, else which of the values it has. */
type Packed = [type: string, distinct: unknown[], rows: string] | null;
type Recording = Record<string, { fingerprint: string; answers: Packed[] }>;

const FIRST_CHARACTER = "0".charCodeAt(0);

function pack(answer: Answer): Packed {
  if (!answer) return null;
  const texts = answer.values.map((value) => (value === FAILS ? undefined : JSON.stringify(value)));
  const distinct = [...new Set(texts)].filter((text) => text !== undefined);
  const rows = texts.map((text) => (text ? String.fromCharCode(FIRST_CHARACTER + distinct.indexOf(text)) : "!"));
  return [answer.type, distinct.map((text) => JSON.parse(text)), rows.join("")];
}

function unpack(packed: Packed): Answer {
  if (!packed) return null;
  const [type, distinct, rows] = packed;
  return {
    type,
    values: [...rows].map((row) => (row === "!" ? FAILS : distinct[row.charCodeAt(0) - FIRST_CHARACTER])),
  };
}

function fileOf(family: string): URL {
  return new URL(`../recorded/${family}.json`, import.meta.url);
}

function read(family: string): Recording {
  return existsSync(fileOf(family)) ? JSON.parse(readFileSync(fileOf(family), "utf8")) : {};
}

/** One answer for each of the trial's expressions. */
export function recorded(family: string, { name, fingerprint }: Trial): Answer[] {
  const entry = read(family)[name];
  if (entry?.fingerprint !== fingerprint) throw new Error(`The case "${name}" is new or changed. ${HOW_TO_RECORD}`);
  return entry.answers.map(unpack);
}

/** Replaces one trial's answers, and drops those of trials that the family no longer has. */
export function record(family: string, all: readonly Trial[], trial: Trial, answers: readonly Answer[]): void {
  const entries = { ...read(family), [trial.name]: { fingerprint: trial.fingerprint, answers: answers.map(pack) } };
  const blocks = all
    .filter(({ name }) => entries[name])
    .map(({ name }) => {
      const lines = entries[name].answers.map((answer) => JSON.stringify(answer)).join(",\n");
      return `${JSON.stringify(name)}: {"fingerprint": "${entries[name].fingerprint}", "answers": [\n${lines}]}`;
    });
  writeFileSync(fileOf(family), `{\n${blocks.join(",\n")}\n}\n`);
}
