export * from "./booleans.js";
export * from "./collections.js";
export { approxCountDistinct, count, countDistinct, countIf } from "./counts.js";
export * from "./percentile.js";
export * from "./picks.js";
export * from "./statistics.js";
export * from "./sums.js";
