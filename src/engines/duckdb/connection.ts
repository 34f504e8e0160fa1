import type { DuckDBConnection } from "@duckdb/node-api";

const POLL_MILLIS = 100;

/** A connection whose calls can be interrupted, and which is closed only once none is in flight. */
export class Connection {
  private pending: Promise<unknown> | undefined;
  private interrupted = false;
  private closing: Promise<void> | undefined;
  /** A streamed query has been started, and not read to its end. */
  streaming = false;
  /** Called periodically during a call. */
  onPoll: (() => void) | undefined;

  constructor(readonly native: DuckDBConnection) {}

  async call<Result>(work: (native: DuckDBConnection) => Promise<Result>): Promise<Result> {
    // DuckDB ignores an interrupt that comes before its query has started, so it is repeated.
    const timer = setInterval(() => (this.interrupted ? this.native.interrupt() : this.poll()), POLL_MILLIS);
    timer.unref();
    try {
      const pending = work(this.native);
      this.pending = pending;
      return await pending;
    } finally {
      this.pending = undefined;
      clearInterval(timer);
    }
  }

  poll(): void {
    if (!this.interrupted) this.onPoll?.();
  }

  interrupt(): void {
    if (!this.interrupted) this.native.interrupt();
    this.interrupted = true;
  }

  close(): Promise<void> {
    this.closing ??= this.release();
    return this.closing;
  }

  private async release(): Promise<void> {
    this.interrupt();
    await this.pending?.catch(() => {});
    // Only the next statement ends an open query. Without one, it would hold its memory until garbage is collected.
    if (this.streaming) await this.native.run("SELECT 1").catch(() => {});
    this.native.closeSync();
  }
}
