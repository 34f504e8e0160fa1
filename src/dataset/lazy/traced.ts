/**
 * Never called. The file tracer behind Next.js's standalone folder copies the files that it sees named in this form,
 * and DuckDB's addon loads its shared library without naming it in JavaScript.
 */
export function sharedLibraries(): URL[] {
  return [
    new URL("@duckdb/node-bindings-linux-x64/libduckdb.so", import.meta.url),
    new URL("@duckdb/node-bindings-linux-x64-musl/libduckdb.so", import.meta.url),
    new URL("@duckdb/node-bindings-linux-arm64/libduckdb.so", import.meta.url),
    new URL("@duckdb/node-bindings-linux-arm64-musl/libduckdb.so", import.meta.url),
    new URL("@duckdb/node-bindings-darwin-arm64/libduckdb.dylib", import.meta.url),
    new URL("@duckdb/node-bindings-darwin-x64/libduckdb.dylib", import.meta.url),
    new URL("@duckdb/node-bindings-win32-x64/duckdb.dll", import.meta.url),
    new URL("@duckdb/node-bindings-win32-arm64/duckdb.dll", import.meta.url),
  ];
}
