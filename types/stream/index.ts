export type { StreamDataset, Streaming } from "./dataset.js";
export type * from "./options.js";
export type { StreamReader } from "./reader.js";
export type { StreamWriter } from "./writer.js";
