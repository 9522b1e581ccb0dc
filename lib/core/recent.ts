import { LRUCache } from 'lru-cache';

/** A cache that forgets what was used longest ago, and any failure. */
export class Recent<Value extends object> {
  private readonly cache: LRUCache<string, Value, () => Promise<Value>>;

  constructor(max: number) {
    // A value that is pushed out while it is being made must still reach those who wait for it.
    this.cache = new LRUCache({ max, ignoreFetchAbort: true, fetchMethod: (_key, _old, { context }) => context() });
  }

  get(key: string, make: () => Promise<Value>): Promise<Value> {
    return this.cache.forceFetch(key, { context: make });
  }
}
