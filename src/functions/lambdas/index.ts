export * from "./combine.js";
export * from "./elements.js";
