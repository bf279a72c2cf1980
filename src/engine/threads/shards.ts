/** Cuts `items` into runs whose weights add up to about `limit` each. */
export function shard<T>(items: readonly T[], limit: number, weigh: (item: T) => number): Shard<T>[] {
  const shards: Shard<T>[] = [];
  let start = 0;
  let weight = 0;
  for (let end = 1; end <= items.length; end++) {
    weight += weigh(items[end - 1] as T);
    if (weight < limit && end < items.length) continue;
    shards.push({ items: items.slice(start, end), start, weight });
    start = end;
    weight = 0;
  }
  return shards;
}

export interface Shard<T> {
  readonly items: T[];
  /** The position of its first item in the whole. */
  readonly start: number;
  readonly weight: number;
}

/** Weights are estimates in microseconds. This size outweighs the cost of a message, and keeps the threads balanced. */
export const SHARD_WEIGHT = 6000;
