export * from "./parts.js";
export * from "./shifts.js";
export * from "./text.js";
export * from "./truncate.js";
