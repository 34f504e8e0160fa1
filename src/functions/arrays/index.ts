export * from "./build.js";
export { elementAt, get, size, slice, tryElementAt } from "./positions.js";
export * from "./search.js";
export * from "./sequence.js";
export * from "./sets.js";
export * from "./sort.js";
