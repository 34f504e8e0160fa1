// Patterns for the text that DuckDB casts as Spark does, and for the text that Spark cannot cast. All other text falls
// back to JavaScript.
import type { ContainerKind, DataType, UntypedKind } from "../../schema/data-type.js";

export const DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
export const TIME = "[ T]([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,6})?";

const DIGITS = " *[+-]?[0-9]{1,18}";
const FRACTION = `${DIGITS}([.][0-9]{1,20})?`;
/** A superset of the characters that Spark trims. */
const BLANK = "[^!-~]*";

interface Grammar {
  /** Both engines read this alike, or both refuse it. */
  readonly plain: string;
  /** Spark refuses whatever does not match this. */
  readonly possible: string;
}

export function grammarOf(to: DataType): Grammar {
  switch (to.kind) {
    case "boolean": {
      const word = "(?i:t|true|y|yes|1|f|false|n|no|0)";
      return { plain: word, possible: BLANK + word + BLANK };
    }
    case "int":
    case "long":
    case "bigint":
      return { plain: `${DIGITS} *`, possible: `${BLANK}[+-]?[0-9]+${BLANK}` };
    case "double":
    case "number":
      return {
        plain: `${FRACTION}([eE][+-]?[0-9]{1,2})? *`,
        possible: `(?i)${BLANK}[+-]?([0-9.][0-9a-fpx.+-]*|inf|infinity|nan)${BLANK}`,
      };
    case "decimal":
      return { plain: `${FRACTION} *`, possible: "([^!-~]|[0-9eE.+-])+" };
    case "date":
      return { plain: `${DATE}([ T].*)?`, possible: `(?s)${BLANK}[+-]?[0-9]{4}.*` };
    case "timestamp":
      return {
        plain: `${DATE}(${TIME}Z?|[ T]([01][0-9]|2[0-3]):[0-5][0-9])?`,
        possible: `(?s)${BLANK}([+-]?[0-9]{4}|T[0-9]|[0-9][0-9]?:).*`,
      };
    default:
      to.kind satisfies ContainerKind | UntypedKind | "string" | "binary";
      throw new TypeError(`Text is not parsed as ${to.kind}.`);
  }
}
