export * from "./extremes.js";
export * from "./format.js";
export * from "./math.js";
export * from "./quotients.js";
export * from "./rounding.js";
