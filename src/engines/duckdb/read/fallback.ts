/**
 * DuckDB's own reader met something that only the careful reader can judge. The source is marked as such,
 * and the action must start again.
 */
export class ReaderFallback extends Error {}
