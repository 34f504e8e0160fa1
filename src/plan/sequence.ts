import { isPlainObject } from "../schema/fields.js";

const SEQUENCE = Symbol.for("rowcast.sequence");

/** What `Seq` makes: a lazy list whose length is known, so that an engine can count it or refuse it without running it. */
export class Sequence<Item = unknown> implements Iterable<Item> {
  declare readonly length: number;
  /** Returns item i. Without it, every item is `value`. */
  declare readonly item: ((index: number) => Item) | undefined;
  declare readonly value: Item | undefined;

  constructor(length: number, item: ((index: number) => Item) | undefined, value?: Item) {
    this.length = length;
    this.item = item;
    this.value = value;
  }

  get [SEQUENCE](): true {
    return true;
  }

  /** Item i, for i from 0 to below `length`. A repeated plain object is copied each time. */
  at(index: number): Item {
    const { item, value } = this;
    return item ? item(index) : ((isPlainObject(value) ? { ...value } : value) as Item);
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let i = 0; i < this.length; i++) yield this.at(i);
  }
}

export function isSequence(value: unknown): value is Sequence {
  return (value as Sequence | undefined)?.[SEQUENCE] === true;
}
