import { RowcastError } from "./errors/error.js";

// The browser build loads this module in place of those that need Node.
throw new RowcastError(
  "UNSUPPORTED",
  "Files and streams need Node.js. In a browser, make datasets with Dataset.from, and read them with toArray.",
);
