export * from "./collections.js";
export { count, countDistinct, countIf } from "./counts.js";
export * from "./picks.js";
export * from "./statistics.js";
export * from "./sums.js";
