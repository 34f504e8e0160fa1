/** Text that a spreadsheet would run as a formula. Leading apostrophes count, so that escaping is always reversible. */
export const FORMULA = /^'*[=+\-@\t\r]/;
