export * from "./encodings.js";
export * from "./hashes.js";
export * from "./random.js";
