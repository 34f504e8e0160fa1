export { getJsonObject } from "../json/path.js";
export * from "../json/read.js";
export * from "../json/write.js";
export * from "./build.js";
