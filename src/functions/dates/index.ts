export * from "./clock.js";
export * from "./epoch.js";
export * from "./local-time.js";
export * from "./parts.js";
export * from "./shifts.js";
export * from "./spans.js";
export * from "./text.js";
export * from "./truncate.js";
