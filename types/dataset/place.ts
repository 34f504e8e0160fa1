/**
 * Where a dataset's rows live, which decides what can be done with them. A place is a function from a row type to a
 * dataset type: it defines `dataset` in terms of `this["row"]`.
 */
export interface Place {
  readonly row: unknown;
  readonly dataset: unknown;
}

/** The dataset of `Row` in a place. */
export type At<P extends Place, Row> = (P & { readonly row: Row })["dataset"];

/**
 * What the compiler knows of a dataset; neither property exists at run time. A step reads its row from `this` rather
 * than from the interface's type parameter, which keeps datasets covariant.
 */
export interface Of<Row, P extends Place = Place> {
  readonly "~row": Row;
  readonly "~place": P;
}
