import type { WindowFactory } from "../../types/index.js";
import { WINDOW } from "./column.js";
import { keySyntax, sortSyntax } from "./constructors.js";
import type { WindowSyntax } from "./syntax.js";

export class WindowSpec {
  readonly [WINDOW]: WindowSyntax;

  constructor(syntax: WindowSyntax) {
    this[WINDOW] = syntax;
  }

  partitionBy(...keys: unknown[]): WindowSpec {
    return new WindowSpec({ ...this[WINDOW], partitionBy: keys.map(keySyntax) });
  }

  orderBy(...keys: unknown[]): WindowSpec {
    return new WindowSpec({ ...this[WINDOW], orderBy: keys.map(sortSyntax) });
  }

  rowsBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this[WINDOW], frame: { unit: "rows", start, end } });
  }

  rangeBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...this[WINDOW], frame: { unit: "range", start, end } });
  }
}

/**
 * The rows that a window function sees.
 *
 * @example
 * rowNumber().over(Window.partitionBy("user").orderBy(desc("at")));
 * sum($.qty).over(Window.orderBy("at").rowsBetween(Window.unboundedPreceding, Window.currentRow));
 */
export const Window = Object.assign(new WindowSpec({ partitionBy: [], orderBy: [] }), {
  unboundedPreceding: Number.NEGATIVE_INFINITY,
  currentRow: 0,
  unboundedFollowing: Number.POSITIVE_INFINITY,
}) as unknown as WindowFactory;
