/** A binary heap of items by time, so that eviction costs what it removes and not what stays. */
export class ExpiryQueue<Item> {
  readonly #items: Item[] = [];
  readonly #times: number[] = [];

  get earliest(): number {
    return this.#times.length > 0 ? this.#times[0] : Number.POSITIVE_INFINITY;
  }

  push(item: Item, time: number): void {
    const items = this.#items;
    const times = this.#times;
    let at = times.length;
    for (let parent = (at - 1) >> 1; at > 0 && times[parent] > time; parent = (at - 1) >> 1) {
      items[at] = items[parent];
      times[at] = times[parent];
      at = parent;
    }
    items[at] = item;
    times[at] = time;
  }

  /** Removes the item with the earliest time. */
  pop(): Item {
    const items = this.#items;
    const times = this.#times;
    const first = items[0];
    const item = items.pop() as Item;
    const time = times.pop() as number;
    if (times.length === 0) return first;
    let at = 0;
    for (let child = 1; child < times.length; child = 2 * at + 1) {
      if (child + 1 < times.length && times[child + 1] < times[child]) child++;
      if (times[child] >= time) break;
      items[at] = items[child];
      times[at] = times[child];
      at = child;
    }
    items[at] = item;
    times[at] = time;
    return first;
  }
}
