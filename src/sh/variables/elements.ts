import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { MarkedText } from "../../sandbox/marks.js";

/** A number in an indexed array, text in an associative one. */
export type Key = number | ByteString;

interface Slot {
  readonly value: MarkedText;
  /** Rises with each new key. */
  readonly serial: number;
}

interface Store {
  readonly slots: Map<Key, Slot>;
  readonly budget: Budget;
  serial: number;
}

const FIRST_BUCKETS = 1024;

/**
 * The elements of an array. A change gives a new version and leaves this one as it was, yet copies nothing: the
 * versions share one map, and each but the last one used holds only how it differs from its neighbour.
 */
export class Elements {
  private difference: { readonly key: Key; readonly slot: Slot | undefined; readonly from: Elements } | undefined;

  private constructor(
    private readonly store: Store,
    readonly isAssociative: boolean,
    readonly size: number,
    /** The highest index, or -1. */
    readonly last: number,
  ) {}

  static of(values: readonly MarkedText[], budget: Budget, isAssociative = false): Elements {
    budget.step(values.length / 16);
    const slots = new Map<Key, Slot>(values.map((value, index) => [index, { value, serial: 0 }]));
    return new Elements({ slots, budget, serial: 0 }, isAssociative, values.length, values.length - 1);
  }

  get(key: Key): MarkedText | undefined {
    return this.slots().get(key)?.value;
  }

  /** With no value, the key is removed. */
  with(key: Key, value: MarkedText | undefined): Elements {
    const { store } = this;
    const slots = this.slots();
    const slot = slots.get(key);
    store.budget.step(0.125);
    put(slots, key, value && { value, serial: slot?.serial ?? store.serial++ });
    let { last } = this;
    if (typeof key === "number" && value) last = Math.max(last, key);
    else if (key === last) last = slots.has(last - 1) ? last - 1 : ((this.keysOf(slots).at(-1) as number) ?? -1);
    const next = new Elements(store, this.isAssociative, slots.size, last);
    this.difference = { key, slot, from: next };
    return next;
  }

  /** In the order in which bash lists them. */
  keys(): Key[] {
    return this.keysOf(this.slots());
  }

  values(): MarkedText[] {
    return this.keys().map((key) => this.get(key) as MarkedText);
  }

  private keysOf(slots: Map<Key, Slot>): Key[] {
    this.store.budget.step(slots.size / 16);
    return this.isAssociative
      ? inHashOrder(slots, this.store.budget)
      : ([...slots.keys()] as number[]).sort((a, b) => a - b);
  }

  /** Makes the shared map hold this version. */
  private slots(): Map<Key, Slot> {
    const { slots, budget } = this.store;
    if (!this.difference) return slots;
    const path: Elements[] = [];
    for (let version: Elements = this; version.difference; version = version.difference.from) path.push(version);
    budget.step(path.length / 32);
    for (const version of path.reverse()) {
      const { key, slot, from } = version.difference as NonNullable<Elements["difference"]>;
      from.difference = { key, slot: slots.get(key), from: version };
      version.difference = undefined;
      put(slots, key, slot);
    }
    return slots;
  }
}

function put(slots: Map<Key, Slot>, key: Key, slot: Slot | undefined): void {
  if (slot) slots.set(key, slot);
  else slots.delete(key);
}

/** The order of bash's hash table, which scripts show whenever they loop over the keys. */
function inHashOrder(slots: Map<Key, Slot>, budget: Budget): Key[] {
  let entries: { key: Key; hash: number }[] = [];
  let buckets = FIRST_BUCKETS;
  // Within a bucket, the key that was put there last comes first.
  const walk = (): typeof entries => entries.reverse().sort((a, b) => (a.hash % buckets) - (b.hash % buckets));
  for (const [key] of [...slots].sort(([, a], [, b]) => a.serial - b.serial)) {
    if (entries.length >= buckets * 2) {
      entries = walk();
      buckets *= 4;
    }
    budget.scan(String(key).length * 4);
    entries.push({ key, hash: fnv1(String(key)) });
  }
  return walk().map(({ key }) => key);
}

function fnv1(text: ByteString): number {
  let hash = 2166136261;
  // Bash hashes signed characters.
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash, 16777619) ^ ((text.charCodeAt(at) << 24) >> 24);
  return hash >>> 0;
}
