export * from "./booleans.js";
export * from "./collections.js";
export { approxCountDistinct, count, countDistinct, countIf } from "./counts.js";
export * from "./first-last.js";
export * from "./min-max.js";
export * from "./percentile.js";
export * from "./statistics.js";
export * from "./sums.js";
