// Everything that these modules export is public, and is registered for SQL text.

export * from "./collections.js";
export * from "./generators.js";
export * from "./scalars.js";
