export { arbitraryRow } from "./testing/arbitrary.js";
export { type AssertOptions, assertDatasetEqual } from "./testing/assert.js";
