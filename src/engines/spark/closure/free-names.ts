import type * as Acorn from "acorn";
import type * as EslintScope from "eslint-scope";
import { refusal, type Trail } from "./refusal.js";

export interface Parsers {
  readonly acorn: typeof Acorn;
  readonly eslintScope: typeof EslintScope;
}

/** One reference to an outer variable, such as `config.limits.max` or `seen.add(...)`. */
export interface Mention {
  readonly name: string;
  /** The properties that are read from it, as far as the source spells them out. */
  readonly path: readonly string[];
  /** What happens at the end of the path. `write` also covers anything below it, as in `counts[key]++`. */
  readonly use: "read" | "call" | "write";
  /** It is evaluated when a class is defined, as its parent class is. */
  readonly eager: boolean;
}

export interface Parsed {
  /** The function as an expression. */
  readonly code: string;
  readonly isClass: boolean;
  readonly mentions: readonly Mention[];
}

type Node = Acorn.AnyNode;
type Parents = ReadonlyMap<Node, Node>;

function tryParse({ acorn }: Parsers, expression: string): Acorn.Program | undefined {
  try {
    return acorn.parse(`(${expression}\n)`, { ecmaVersion: "latest", ranges: true, allowImportExportEverywhere: true });
  } catch {
    return undefined;
  }
}

function expressionOf(program: Acorn.Program): Acorn.Expression {
  return (program.body[0] as Acorn.ExpressionStatement).expression;
}

/** A method's source, such as `get total() {...}`, is no expression. Its key is dropped, since it may be computed. */
function methodAsFunction(parsers: Parsers, source: string): string {
  const program = tryParse(parsers, `{${source}}`);
  if (!program) return source;
  const method = ((expressionOf(program) as Acorn.ObjectExpression).properties[0] as Acorn.Property).value;
  const { async, generator, start } = method as Acorn.FunctionExpression;
  return `${async ? "async " : ""}function${generator ? "*" : ""} ${source.slice(start - "({".length)}`;
}

function parentsIn(root: Node): Parents {
  const parents = new Map<Node, Node>();
  const nodes = [root];
  for (const node of nodes) {
    for (const child of Object.values(node).flat()) {
      if (typeof child?.type !== "string") continue;
      parents.set(child, node);
      nodes.push(child);
    }
  }
  return parents;
}

function isWritten(node: Node, parents: Parents): boolean {
  const parent = parents.get(node) as Node;
  switch (parent.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return parent.left === node;
    case "UpdateExpression":
    case "ArrayPattern":
    case "RestElement":
      return true;
    case "UnaryExpression":
      return parent.operator === "delete";
    case "Property":
      return parent.value === node && parents.get(parent)?.type === "ObjectPattern";
    case "MemberExpression":
      return parent.object === node && isWritten(parent, parents);
    default:
      return false;
  }
}

function propertyName({ computed, property }: Acorn.MemberExpression): string | undefined {
  if (!computed) return property.type === "Identifier" ? property.name : undefined;
  return property.type === "Literal" && typeof property.value === "string" ? property.value : undefined;
}

function mentionAt(identifier: Acorn.Identifier, parents: Parents, eager: boolean): Mention {
  const path: string[] = [];
  let node: Node = identifier;
  let parent = parents.get(node) as Node;
  while (parent.type === "MemberExpression" && parent.object === node) {
    const name = propertyName(parent);
    if (name === undefined) break;
    path.push(name);
    [node, parent] = [parent, parents.get(parent) as Node];
  }
  const called =
    (parent.type === "CallExpression" && parent.callee === node) ||
    (parent.type === "TaggedTemplateExpression" && parent.tag === node);
  return { name: identifier.name, path, use: isWritten(node, parents) ? "write" : called ? "call" : "read", eager };
}

/** The nodes around `node`, each with the child that leads to it. */
function* ancestry(node: Node, parents: Parents): Generator<[parent: Node, child: Node]> {
  for (let child = node, parent = parents.get(node); parent; child = parent, parent = parents.get(parent)) {
    yield [parent, child];
  }
}

function hasOwnThis([parent, child]: [Node, Node]): boolean {
  if (parent.type === "PropertyDefinition") return parent.value === child;
  return parent.type === "FunctionExpression" || parent.type === "FunctionDeclaration" || parent.type === "StaticBlock";
}

function runsLater([parent, child]: [Node, Node]): boolean {
  if (parent.type === "PropertyDefinition") return parent.value === child && !parent.static;
  return parent.type.includes("Function");
}

/** Finds the free variables in a function's source. The source is not otherwise interpreted. */
export function parseFunction(parsers: Parsers, source: string, trail: Trail): Parsed {
  let code = source;
  let program = tryParse(parsers, code);
  if (!program) {
    code = methodAsFunction(parsers, source);
    program = tryParse(parsers, code);
  }
  const copyFirst = "Copy the values that it needs into constants, and use those.";
  if (!program) throw refusal(trail, "depends on `super`, `import.meta` or a #private name around it", copyFirst);
  const parents = parentsIn(program);
  for (const node of parents.keys()) {
    if (node.type === "ImportExpression") throw refusal(trail, "calls import()", "Import at the top of the file.");
    if (node.type !== "ThisExpression" || [...ancestry(node, parents)].some(hasOwnThis)) continue;
    throw refusal(trail, 'reads the "this" of the code around it', copyFirst);
  }
  const options = { ecmaVersion: 2022, ignoreEval: true } as const;
  const { through } = parsers.eslintScope.analyze(program as never, options).scopes[0];
  const mentions = through.map((reference) => {
    const identifier = reference.identifier as Acorn.Identifier;
    return mentionAt(identifier, parents, ![...ancestry(identifier, parents)].some(runsLater));
  });
  const hidden = mentions.find(({ name }) => name === "arguments" || name === "eval");
  if (hidden) throw refusal(trail, `reaches outer variables through "${hidden.name}"`, copyFirst);
  return { code, isClass: expressionOf(program).type === "ClassExpression", mentions };
}
