// Writes docs/functions.md from the definitions and their doc comments.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Defined } from "../../src/functions/define.js";
import * as functions from "../../src/functions/index.js";
import { ALIASES } from "../../src/functions/registry.js";

export interface Entry {
  /** The export of `rowcast`. */
  readonly exported: string;
  /** The name in SQL text. */
  readonly name: string;
  readonly family: string;
  readonly description: string;
  /** An expression that gives a dataset, and one that gives its rows. */
  readonly example: { readonly dataset: string; readonly rows: string };
}

/** The sections of the page, by the folder or file of src/functions/ that they come from. */
const SECTIONS: Readonly<Record<string, string>> = {
  generators: "Generators",
  arrays: "Arrays",
  lambdas: "Lambdas",
  maps: "Maps",
  structs: "Structs",
  json: "JSON",
  strings: "Strings",
  numbers: "Numbers",
  conditions: "Nulls and conditions",
  casts: "Casts",
  dates: "Dates and timestamps",
  identity: "Hashes, encodings and random values",
  aggregates: "Aggregates",
  windows: "Windows",
};

const INTRODUCTION = `# Functions

<!-- Written by scripts/generate/function-docs.ts from the doc comments in src/functions/. Do not edit. -->

Each function is a camelCase export of \`rowcast\` and a snake_case name in \`expr\`, \`selectExpr\` and \`where\`.
It means what it means in Spark 4 with ANSI mode on, on every engine; [spark-differences.md](spark-differences.md) lists the
exceptions. Most functions give null for a null argument. A count or position may be any whole number.
\`exp\`, \`pow\` and the logarithms use each engine's math library, so their last digit may differ between engines.

\`\`\`ts
import { Dataset, expr, transform } from "rowcast";

const games = Dataset.from([{ points: [11, 8] }]);
games.withColumn("points", ($) => transform($.points, (x) => x.plus(1))).show();
games.withColumn("points", expr("transform(points, x -> x + 1)")).show();
\`\`\`
`;

const OPERATORS = `## Operators

| SQL | Column methods |
| --- | --- |
| \`+ - * / %\`, \`div\` | \`plus\`, \`minus\`, \`multiply\`, \`divide\`, \`mod\` |
| \`= != < <= > >=\`, \`<=>\` | \`eq\`, \`neq\`, \`lt\`, \`lte\`, \`gt\`, \`gte\`, \`eqNullSafe\` |
| \`AND\`, \`OR\`, \`NOT\` | \`and\`, \`or\`, \`not\` |
| \`IS [NOT] NULL\`, \`IN\`, \`BETWEEN\` | \`isNull\`, \`isNotNull\`, \`isIn\`, \`between\` |
| \`LIKE\`, \`ILIKE\`, \`RLIKE\` | \`like\`, \`rlike\` |
| \`startswith\`, \`endswith\`, \`contains\`, \`substring\` | \`startsWith\`, \`endsWith\`, \`contains\`, \`substr\` |
| \`s.field\`, \`xs[0]\`, \`m['key']\` | \`field\`, \`getItem\` |
| \`at + INTERVAL 90 MINUTES\` | \`plus(expr("INTERVAL 90 MINUTES"))\`, \`minus\` |
| \`CAST(x AS INT)\`, \`x::INT\` | \`cast\` |

SQL also has \`||\` for \`concat\`, and the bitwise operators \`& | ^ ~ << >> >>>\`. \`xs[i]\` counts from 0 and fails out of bounds.

An \`INTERVAL\` literal is added to or subtracted from a date or a timestamp: \`INTERVAL 1 DAY 2 HOURS\`, \`INTERVAL '3' MONTH\`,
\`INTERVAL '1 02:30' DAY TO MINUTE\`. A date stays a date unless a unit is below a day. For an amount in a column, use
\`timestampadd\`.

\`$.who.withField("city", lit("Oslo"))\` replaces or appends a field of a struct, and \`$.who.dropFields("zip")\` removes fields.
Both take paths such as \`"home.city"\`, and leave a null struct null. In \`selectExpr\`, \`who.*\` gives a column for each field.
`;

const root = new URL("../../src/functions/", import.meta.url);
export const PAGE = new URL("../../docs/functions.md", import.meta.url);

function entriesIn(file: string): Entry[] {
  const declarations = readFileSync(new URL(file, root), "utf8").matchAll(
    /\/\*\*((?:(?!\*\/).)*)\*\/\nexport const (\w+)/gs,
  );
  return [...declarations].flatMap(([, comment, exported]) => {
    const defined = (functions as unknown as Record<string, Defined | undefined>)[exported];
    if (!defined) return [];
    const [description, example = ""] = comment.replace(/^ \* ?/gm, "").split("@example");
    const [, dataset, rows] = /^(.+) \/\/ (\[.*\])$/.exec(example.trim()) ?? [];
    if (!rows)
      throw new Error(`${exported} in ${file} needs an @example of one line: a dataset, then // and its rows.`);
    const family = file.split(/[\\/.]/)[0];
    return [
      { exported, name: defined.definition.name, family, description: description.trim(), example: { dataset, rows } },
    ];
  });
}

/** One entry for each public function, by name. */
export function entries(): Entry[] {
  const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
  const found = files.flatMap(entriesIn).sort((a, b) => (a.name < b.name ? -1 : 1));
  for (const exported of Object.keys(functions)) {
    if (!found.some((entry) => entry.exported === exported && entry.family in SECTIONS))
      throw new Error(`${exported} needs a doc comment, in a folder that has a section.`);
  }
  return found;
}

/** The names that an example takes from `rowcast`. */
export function importsOf(code: string): string[] {
  const bare = code.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g, "");
  const names = bare.match(/(?<![\w.$])(?:[a-z]\w*(?=\()|Dataset|Window|t(?=\.))/g) ?? [];
  return [...new Set(names)].sort();
}

function entryText({ exported, name, description, example }: Entry): string {
  const aliases = Object.keys(ALIASES).filter((alias) => ALIASES[alias] === name);
  const spellings = [
    ...(exported === name ? [] : [`Exported as \`${exported}\`.`]),
    ...(aliases.length > 0 ? [`In SQL also ${aliases.map((alias) => `\`${alias}\``).join(", ")}.`] : []),
  ];
  const text = [description, spellings.join(" ")].filter(Boolean).join("\n");
  // Fenced as js: an example leaves out its imports, and test/functions/docs.test.ts compiles and runs it.
  return `### ${name}\n\n${text}\n\n\`\`\`js\n${example.dataset}\n// ${example.rows}\n\`\`\`\n`;
}

export function page(): string {
  const all = entries();
  const sections = Object.entries(SECTIONS)
    .map(([family, title]) => ({ title, members: all.filter((entry) => entry.family === family) }))
    .filter(({ members }) => members.length > 0);
  const index = sections.map(
    ({ title, members }) => `- **${title}:** ${members.map(({ name }) => `[${name}](#${name})`).join(", ")}\n`,
  );
  const bodies = sections.flatMap(({ title, members }) => [`## ${title}\n`, ...members.map(entryText)]);
  return [INTRODUCTION, index.join(""), OPERATORS, ...bodies].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, page());
