// What the addon owns, and JavaScript only refers to.
export interface Handle<Kind extends string> {
  readonly kind: Kind;
}

export interface Job<Result> {
  done: Promise<Result>;
  stop(): void;
  /** Tasks finished so far. */
  completed(): number;
}

export type Pool = Handle<'pool'>;
