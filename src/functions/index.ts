// Everything that these modules export is public, and is registered for SQL text.
export * from "./aggregates/index.js";
export * from "./arrays/index.js";
export * from "./conditions/index.js";
export * from "./dates/index.js";
export * from "./generators.js";
export * from "./identity/index.js";
export * from "./lambdas/index.js";
export * from "./maps/index.js";
export * from "./numbers/index.js";
export * from "./strings/index.js";
export * from "./structs/index.js";
export * from "./windows/index.js";
