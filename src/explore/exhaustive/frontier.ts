/** A priority queue for few distinct costs. Among items of equal cost, the last in is the first out. */
export class Frontier<Item> {
  size = 0;
  /** Dearest first. */
  private readonly buckets: { readonly cost: number; readonly items: Item[] }[] = [];

  push(item: Item, cost: number): void {
    const { buckets } = this;
    let low = 0;
    for (let high = buckets.length; low < high;) {
      const middle = (low + high) >> 1;
      if (buckets[middle]!.cost > cost) low = middle + 1;
      else high = middle;
    }
    if (buckets[low]?.cost === cost) buckets[low]!.items.push(item);
    else buckets.splice(low, 0, { cost, items: [item] });
    this.size++;
  }

  pop(): Item | undefined {
    const cheapest = this.buckets.at(-1);
    if (!cheapest) return undefined;
    if (cheapest.items.length === 1) this.buckets.pop();
    this.size--;
    return cheapest.items.pop();
  }
}
