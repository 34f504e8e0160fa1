import type { Database } from "./database.js";

/** The tables of `cache` steps. One is dropped when no dataset that uses it is left. */
export class Caches {
  private readonly tables = new WeakMap<object, Promise<string>>();
  private readonly unused = new FinalizationRegistry<string>((table) => this.drop(table));

  constructor(private readonly database: Database) {}

  /** The table for a token. `fill` creates it, unless another action has done so or is at it. */
  async table(token: object, fill: (table: string) => Promise<unknown>): Promise<string> {
    for (let known = this.tables.get(token); known; known = this.tables.get(token)) {
      // The other action may have been aborted, which is no reason for this one to fail.
      const table = await known.catch(() => undefined);
      if (table !== undefined) return table;
    }
    const table = this.database.freshName();
    const filling = fill(table).then(
      () => {
        this.unused.register(token, table);
        return table;
      },
      (error: unknown) => {
        this.tables.delete(token);
        this.drop(table);
        throw error;
      },
    );
    this.tables.set(token, filling);
    return filling;
  }

  private drop(table: string): void {
    // It fails only if the engine is closed, and the table with it.
    this.database.drop(table).catch(() => {});
  }
}
