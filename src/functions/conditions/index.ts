export * from "../casts/cast.js";
export * from "./branches.js";
export { coalesce, isnan, isnotnull, isnull, nullif, nvl } from "./nulls.js";
