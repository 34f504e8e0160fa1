/**
 * DuckDB's own reader failed on a source. The action must start again, and the source then falls back to the
 * JavaScript reader.
 */
export class ReaderFallback extends Error {}
