export * from "./case.js";
export * from "./join.js";
export * from "./parts.js";
export * from "./patterns.js";
export * from "./search.js";
export * from "./trim.js";
