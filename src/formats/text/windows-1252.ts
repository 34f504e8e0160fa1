// Nothing in a file names its code page. Windows-1252 is accepted only where each byte above ASCII either means the
// same in the other Latin code pages, or stands where Western languages put its letter and the others do not:
// 0xF8 is ø between consonants (Søren), but beside a vowel it may be the Czech ř (Dvořák).

const VOWEL = "[aeiouyáâäéíóôöúü]";
const CONSONANT = "[b-df-hj-np-tv-xzç]";
const END = "(?![a-zà-ÿ])";

const LETTERS = [
  "[áâäçéëíîóôöúüßå]",
  `(?<=${CONSONANT}|[iu])è(?=${CONSONANT}+[eèéo]|s${END})`,
  `(?<=${CONSONANT}|\\s)è${END}`,
  `(?<!${VOWEL})[øæ](?=${CONSONANT}|y)`,
  "ê(?=[tmlnvps]|ch)",
  `(?<=${VOWEL})ñ(?=${VOWEL})`,
  "ã(?=[oe])|õ(?=e)",
  `à${END}`,
  `(?<=${CONSONANT}|i)[ìòù]${END}|(?<=o)ù${END}`,
  "û(?=[trl])",
  `(?<=${VOWEL})ï(?=[a-z])`,
  "œ(?=u|il)",
].join("|");

const SIGNS = [
  "[\u00a0€°§©®™«»±µ·•]",
  "’(?=[a-z ])|(?<=[a-z.])’",
  "(?<![a-z])[‘“„–—…×]|[”“–—…×](?![a-z])",
  "(?<![a-z])[£¥](?![a-z])",
  "(?<=[\\dm])[²³½¼¾](?![a-z])|(?<=[\\dn.])[ºª](?![a-z])",
].join("|");

// Other scripts put several such bytes in a row, or make whole words of them.
const FOREIGN_WORD = "[À-ÖØ-öø-ÿ]{4}|(?<![a-zà-ÿ])[À-ÖØ-öø-ÿ]{2,}(?![a-zà-ÿ])";
const LONE_LETTER = "(?<![a-zà-ÿ])[áâäçëíîóôöúüß](?![a-zà-ÿ])";

const UNLIKELY = new RegExp(`(?=[^\\0-\\x7f])(?:${FOREIGN_WORD}|${LONE_LETTER}|(?!${LETTERS}|${SIGNS}))`, "i");

/** The index of the first character that is unlikely in Western European text, or -1. */
export function firstUnlikely(text: string): number {
  return text.search(UNLIKELY);
}
