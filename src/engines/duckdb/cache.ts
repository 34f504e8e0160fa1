/** The tables of `cache` steps. One is dropped when no dataset that uses it is left. */
export class Caches {
  private readonly tables = new WeakMap<object, Promise<string>>();
  private readonly unused = new FinalizationRegistry<string>((table) => void this.drop(table));
  private names = 0;

  constructor(private readonly dropTable: (table: string) => Promise<void>) {}

  /** The table for a token. `fill` creates it, unless another action has created it or is doing so. */
  async table(token: object, fill: (table: string) => Promise<unknown>): Promise<string> {
    for (let known = this.tables.get(token); known; known = this.tables.get(token)) {
      // The other action may have been aborted, which is no reason for this one to fail.
      const table = await known.catch(() => undefined);
      if (table !== undefined) return table;
    }
    const table = `cache_${this.names++}`;
    const filling = fill(table).then(
      () => {
        this.unused.register(token, table, token);
        return table;
      },
      (error: unknown) => {
        this.tables.delete(token);
        void this.drop(table);
        throw error;
      },
    );
    this.tables.set(token, filling);
    return filling;
  }

  /** Drops a token's table now. */
  async release(token: object): Promise<void> {
    const table = await this.tables.get(token);
    this.tables.delete(token);
    this.unused.unregister(token);
    if (table !== undefined) await this.drop(table);
  }

  private drop(table: string): Promise<void> {
    // It fails only if the engine is closed, and the table with it.
    return this.dropTable(table).catch(() => {});
  }
}
