import type { CacheNode, Plan } from "../../plan/nodes.js";
import { inputsOf } from "../../plan/traverse.js";
import { Runner } from "./runner.js";
import type { Scan } from "./session.js";

/** Asks DuckDB for its plans. Empty tables stand for the rows from JavaScript, so that no closure runs. */
export class Explainer extends Runner {
  private readonly waiting = new Set<Plan>();

  async explain(root: Plan): Promise<string> {
    const parts: string[] = [];
    this.waiting.add(root);
    for (const plan of this.waiting) {
      if (plan.kind === "closure") this.waiting.add(plan.input);
      else if (plan === root || (plan.kind !== "local" && plan.kind !== "imported")) {
        const rows = await this.action.query<{ explain_value: string }>(`EXPLAIN ${await this.query(plan)}`);
        parts.push(rows.map((row) => row.explain_value.trimEnd()).join("\n"));
      }
    }
    return parts.join("\nwhich reads a table that is filled from\n") || "Every step runs in JavaScript.";
  }

  protected override loaded(node: Plan): Promise<Scan> {
    for (const input of inputsOf(node)) this.waiting.add(input);
    return this.action.load([], node);
  }

  protected override cached(node: CacheNode): Promise<Scan> {
    return this.loaded(node);
  }

  protected override store(table: string, sql: string): Promise<void> {
    return super.store(table, `${sql} LIMIT 0`);
  }
}
