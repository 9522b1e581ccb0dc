// The series that a global model learns from, and how much of each was known at an origin of another.
import { contentHash } from '../core/hash';
import type { Catalogue, Column } from '../data/catalogue';
import type { Series } from '../data/series';
import { joinOf } from '../data/timing/join';
import { statedFor, type Timing, timingOf, type TimingOptions } from '../data/timing/timing';

interface Clock extends Pick<Column, 'source'> {
  timing: Timing;
  /** Equal for series with the same timing. */
  id: number;
}

/** Works out each timing and each join once, and only if it is asked for. */
class Clocks {
  private readonly byName = new Map<string, Clock>();
  private readonly byContent = new Map<string, Omit<Clock, 'source'>>();
  private readonly joins = new Map<string, number[]>();

  constructor(
    private readonly catalogue: Catalogue,
    private readonly stated: Record<string, TimingOptions> | undefined,
  ) {}

  of({ name, dates }: Series): Clock {
    const known = this.byName.get(name);
    if (known) return known;
    const { clock, source } = this.catalogue.get(name, 'study.targets');
    const stated = statedFor(name, this.stated);
    const key = contentHash(dates.join(), clock ?? null, stated);
    const timed = this.byContent.get(key) ?? { timing: timingOf(dates, clock, stated), id: this.byContent.size };
    this.byContent.set(key, timed);
    this.byName.set(name, { ...timed, source });
    return { ...timed, source };
  }

  /** For each of the target's rows, the peer's last that was known, or -1. */
  join(peer: Series, target: Series): number[] {
    const [own, other] = [this.of(target), this.of(peer)];
    const sharesClock = other.timing.times !== undefined && other.source === own.source;
    const key = [other.id, own.id, sharesClock].join();
    const rows = this.joins.get(key) ?? joinOf(other.timing, own.timing, sharesClock).rows;
    this.joins.set(key, rows);
    return rows;
  }
}

export class Peers {
  private readonly byName: Map<string, Series>;

  private constructor(
    readonly series: Series[],
    private readonly clocks: Clocks,
  ) {
    this.byName = new Map(series.map((own) => [own.name, own]));
  }

  /** `series` were made from `catalogue`. */
  static of(series: Series[], catalogue: Catalogue, stated: Record<string, TimingOptions> | undefined): Peers {
    return new Peers(
      series.filter(({ dates }) => dates.length > 0),
      new Clocks(catalogue, stated),
    );
  }

  /** With these in place of their namesakes, whose dates they have. */
  replacing(others: Series[]): Peers {
    const byName = new Map(others.map((own) => [own.name, own]));
    return new Peers(
      this.series.map((own) => byName.get(own.name) ?? own),
      this.clocks,
    );
  }

  /** Equal for rows whose dates alone say which came first: of one length, and ending at one time of day. */
  clockAt(name: string, date: string): string {
    const target = this.named(name);
    const { timing, source } = this.clocks.of(target);
    const { periods, step, stated, times, offsets } = timing;
    const row = times || offsets ? target.dates.lastIndexOf(date) : 0;
    const length = periods ? [periods.name, periods.isDatedAtEnd, times?.[row]] : step;
    return JSON.stringify([length, stated, offsets?.[row], times && source]);
  }

  /** How many rows of each series were known at the end of the row that the series `name` has on `date`. */
  rowsKnownAt(name: string, date: string): number[] {
    const target = this.named(name);
    const row = target.dates.lastIndexOf(date);
    return this.series.map((peer) => {
      if (this.clocks.of(peer).id === this.clocks.of(target).id) return row + 1;
      let rows = this.clocks.join(peer, target)[row] + 1;
      while (peer.dates[rows - 1] > date) rows--;
      return rows;
    });
  }

  private named(name: string): Series {
    return this.byName.get(name) as Series;
  }
}
