import ts from "typescript";
import { expect, test } from "vitest";

const ENTRIES = {
  rowcast: "index",
  "rowcast/duckdb": "duckdb",
  "rowcast/spark": "spark",
  "rowcast/testing": "testing",
};

const program = ts.createProgram(
  Object.values(ENTRIES).map((name) => `dist/${name}.d.ts`),
  { strict: true, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (entry: string) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(`dist/${entry}.d.ts`)!)!;
  return checker
    .getExportsOfModule(module)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map(resolved);
};
/** The build numbers names that clash, and the numbers are no part of the API. */
const printed = (node: ts.Node) =>
  printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\b(\w+)\$\d+\b/g, "$1");

/** The symbols, and the interfaces that their declarations name: those hold the methods and options. */
function withInterfaces(symbols: ts.Symbol[], seen: Set<ts.Symbol>) {
  const found = symbols.filter((symbol) => !seen.has(symbol));
  for (const symbol of found) seen.add(symbol);
  const visit = (node: ts.Node): void => {
    const named = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const symbol = named && resolved(named);
    const ours = symbol?.declarations?.some(
      (declaration) =>
        ts.isInterfaceDeclaration(declaration) && !declaration.getSourceFile().fileName.includes("node_modules"),
    );
    if (symbol && ours && !seen.has(symbol)) {
      seen.add(symbol);
      found.push(symbol);
    }
    ts.forEachChild(node, visit);
  };
  for (const symbol of found) symbol.declarations?.forEach(visit);
  return found;
}

test("the API is what the report says", async () => {
  const seen = new Set<ts.Symbol>();
  const sections = Object.entries(ENTRIES).map(([specifier, entry]) => {
    const exported = exportsOf(entry);
    const text = withInterfaces(exported, seen).flatMap((symbol) =>
      symbol.declarations!.map((node) => `${exported.includes(symbol) ? "export " : ""}${printed(node)}`),
    );
    return `\n## ${specifier}\n\n\`\`\`text\n${text.join("\n")}\n\`\`\`\n`;
  });
  const intro = `# API report

What each entry point exports, then the interfaces that those exports name. [This is kept for good](compatibility.md). \`npm run docs\` generates the page from the built declarations, and a test compares it.
`;
  await expect(intro + sections.join("")).toMatchFileSnapshot("../../docs/api.md");
});

test("every exported value, and every method of a dataset or an engine, has an example", () => {
  const exported = Object.values(ENTRIES).flatMap(exportsOf);
  const methods = exported
    .filter(({ name }) =>
      /^(MemoryDataset|StreamDataset|GroupedDataset|SparkEngine|Reader|Writer|StreamReader|StreamWriter)$/.test(name),
    )
    .flatMap((symbol) => checker.getDeclaredTypeOfSymbol(symbol).getProperties())
    .filter(({ flags, name }) => flags & ts.SymbolFlags.Method && !name.startsWith("__@"));
  expect(methods.length).toBeGreaterThan(60);
  const values = [...exported.filter(({ flags }) => flags & ts.SymbolFlags.Value), ...methods];
  expect(
    values
      .filter((symbol) => !symbol.getJsDocTags(checker).some(({ name }) => name === "example"))
      .map(({ name }) => name),
  ).toEqual([]);
});
