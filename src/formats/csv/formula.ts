/** Text that a spreadsheet would run as a formula. Leading apostrophes count, so that taking one off again is never wrong. */
export const FORMULA = /^'*[=+\-@\t\r]/;
