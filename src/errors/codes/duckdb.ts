/** DuckDB */
export interface DuckDBCode {
  /** Cause: DuckDB ran out of memory and could not spill. Fix: raise `memoryLimit`, lower `threads`, or set `tempDirectory`. */
  OUT_OF_MEMORY: true;
}
