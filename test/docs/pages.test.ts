import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const read = (path: string) => readFileSync(path, "utf8");
const docs = readdirSync("docs").filter((name) => name.endsWith(".md"));
const CODES = "src/errors/codes";
const AREAS = ["core", "steps", "functions", "read", "write", "duckdb", "spark", "stream", "testing"];

const codesOf = (area: string) => {
  const text = read(join(CODES, `${area}.ts`));
  const prose = (comment: string) =>
    comment
      .replace(/\s*\n\s*\*\s*/g, " ")
      .replaceAll("|", "\\|")
      .trim();
  const entries = Array.from(
    text.matchAll(/\/\*\*\s*(?:\*\s*)?Cause:([\s\S]*?)Fix:([\s\S]*?)\*\/\s*(\w+): true/g),
    ([, cause, fix, code]) => ({ code, cause: prose(cause), fix: prose(fix) }),
  );
  expect(entries).toHaveLength(text.match(/: true;/g)!.length);
  return { title: /\/\*\* (.*) \*\//.exec(text)![1], entries };
};

test("the errors page lists every code with its cause and fix", async () => {
  expect(readdirSync(CODES).sort()).toEqual([...AREAS, "index"].map((area) => `${area}.ts`).sort());
  const sections = AREAS.map(codesOf).map(({ title, entries }) => {
    const rows = entries.map(({ code, cause, fix }) => `| \`${code}\` | ${cause} | ${fix} |\n`);
    return `\n## ${title}\n\n| Code | Cause | Fix |\n| --- | --- | --- |\n${rows.join("")}`;
  });
  const intro = `# Errors

Every error is a \`RowcastError\` with a stable \`code\`, and with \`column\`, \`value\`, \`file\` and \`line\` where they apply. An engine's own error is only ever the \`cause\`. An error that your closure throws in this process arrives unchanged.

\`npm run docs\` generates this page from \`${CODES}/\`.
`;
  await expect(intro + sections.join("")).toMatchFileSnapshot("../../docs/errors.md");
});

test("every listed code is raised somewhere", () => {
  const sources = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"));
  const source = sources.map((name) => read(join("src", name))).join("\n");
  const codes = AREAS.flatMap((area) => codesOf(area).entries.map(({ code }) => code));
  expect(codes.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

test("every link between pages leads somewhere", () => {
  const anchors = (page: string) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = ["README.md", "CONTRIBUTING.md", ...docs.map((name) => join("docs", name))].flatMap((page) =>
    Array.from(
      read(page)
        .replace(/```[\s\S]*?```|`[^`\n]*`/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ).flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchors(target).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test("the README lists every page", () => {
  expect(docs.filter((name) => !read("README.md").includes(`(docs/${name})`))).toEqual([]);
});
