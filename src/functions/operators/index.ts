export { convert } from "../casts/convert.js";
export * from "./access.js";
export { add, multiply, negative, positive, subtract } from "./arithmetic.js";
export * from "./bits.js";
export { atLeast, atMost, equal, greater, isIn, less, notEqual, nullSafeEqual } from "./comparison.js";
export * from "./copies.js";
export { div, divide, remainder } from "./division.js";
export * from "./logic.js";
