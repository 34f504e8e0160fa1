// Assertions about row types, for the files that the tests compile.
export type Money = `${number}`;
export type Day = `${number}-${number}-${number}`;

/** Spells a type out, so that two types are equal only if they are equal all the way down. `any` equals nothing. */
type Spelt<T> = 0 extends 1 & T
  ? "any"
  : T extends string | number | bigint | boolean | Date | Uint8Array | ((...args: never[]) => unknown)
    ? T
    : T extends readonly (infer E)[]
      ? { array: Spelt<E> }
      : T extends ReadonlyMap<infer K, infer V>
        ? { map: [Spelt<K>, Spelt<V>] }
        : T extends object
          ? { keys: keyof T & string; fields: { [K in keyof T]: Spelt<T[K]> } }
          : T;
type Same<A, B> = [Spelt<A>, Spelt<B>] extends [Spelt<B>, Spelt<A>] ? true : false;

/** A failed assertion shows the actual type in its message. */
export declare function rows<Row>(dataset: { collect(): Promise<Row[]> }): {
  /** The row type is exactly `Want`. */
  are<Want>(this: Same<Row, Want> extends true ? unknown : [actual: Row]): void;
  /** The columns of `Want` have exactly these types. */
  have<Want extends { [K in keyof Row]?: unknown }>(
    this: Same<Pick<Row, keyof Want & keyof Row>, Want> extends true ? unknown : [actual: Row],
  ): void;
  /** These rows fit the row type. */
  hold(rows: Row[]): void;
  /** The row type allows every value of `Want`. */
  allow<Want>(this: [Want] extends [Row] ? unknown : [actual: Row]): void;
};
