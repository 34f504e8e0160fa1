export type * from "./options/actions.js";
export type * from "./options/read.js";
export type * from "./options/write.js";
export type * from "./options/xlsx.js";
