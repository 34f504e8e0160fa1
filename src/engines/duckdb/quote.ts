/** Text as a SQL constant. */
export function quoteText(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes("\0") ? `(${quoted.replaceAll("\0", "' || chr(0) || '")})` : quoted;
}

/** The name under which DuckDB holds a column or a struct's field. It has no empty names, and none with a NUL. */
export function physicalName(name: string): string {
  return name === "" ? "\u2205" : name.replaceAll("\0", "\u2400");
}

/** A name as a SQL identifier. */
export function quoteName(name: string): string {
  return `"${physicalName(name).replaceAll('"', '""')}"`;
}
