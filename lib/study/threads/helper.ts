// The main thread's end of one helper thread.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { packageRoot, packageVersion } from '../../core/package';
import type { Recent } from '../../core/recent';
import type { WarnedAnalysis } from '../../evaluation/analysis';
import type { FittedPool } from '../../features/pool/predictor';
import type { InstructionSet } from '../../native/runtime';
import type { Unit } from '../../walk/plan';
import {
  type AnalysisRequest,
  linkThreads,
  type HelperCalls,
  type HelperSettings,
  type OwnerCalls,
  type Remote,
  type UnitOutcome,
} from './calls';

const MOST_KEPT = 256;

export interface HelperTask {
  unit: Unit;
  /** From `planContent`. The units of one run give the same object. */
  plan: object;
  instructionSet: InstructionSet;
  progress: (share: number) => void;
}

export class Helper {
  state: 'starting' | 'ready' | 'ended' = 'starting';
  /** The effort of its open units. */
  load = 0;
  /** Resolves once it is ready, or has ended. */
  readonly started: Promise<void>;
  private readonly worker: Worker;
  private readonly there: Remote<HelperCalls>;
  private readonly listeners = new Map<number, HelperTask['progress']>();
  private readonly sent = new LRUCache<object, number>({
    max: MOST_KEPT,
    dispose: (id) => void this.there.forget.asEvent(id).catch(() => this.end()),
  });
  private lastId = 0;
  private usage = { idle: 0, active: 0, utilization: 0 };

  constructor(settings: HelperSettings, pools: Recent<FittedPool>) {
    // A bundle has no such file of its own. Flags such as --eval are the host's, and would not suit it.
    const program = join(packageRoot(), 'dist/study/threads/helper-main.js');
    const end = (): void => this.end();
    this.worker = new Worker(program, { workerData: settings, execArgv: [] }).on('error', end).on('exit', end);
    const calls: OwnerCalls = {
      progress: (id, share) => this.listeners.get(id)?.(share),
      pool: (key) => pools.get(key, () => this.there.fitPool(key)),
    };
    this.there = linkThreads<HelperCalls>(this.worker, calls);
    this.started = this.there.version().then((version) => {
      if (version !== packageVersion()) end();
      else if (this.state === 'starting') this.state = 'ready';
    }, end);
  }

  /** Undefined if the unit failed, or the helper ended first. */
  async run({ unit, plan, instructionSet, progress }: HelperTask): Promise<UnitOutcome | undefined> {
    const { run, window, shared } = unit;
    const ids = { series: this.idOf(run.series), plan: this.idOf(plan), shared: shared && this.idOf(shared) };
    const id = ++this.lastId;
    this.listeners.set(id, progress);
    const outcome = await this.bear(run.effort, this.there.run({ id, seed: run.seed, window, instructionSet, ...ids }));
    this.listeners.delete(id);
    return outcome;
  }

  analyse(request: AnalysisRequest, instructionSet: InstructionSet): Promise<WarnedAnalysis | undefined> {
    return this.bear(1, this.there.analyse(request, instructionSet));
  }

  /** The share of the time since the last call for which it ran JavaScript. */
  busyShare(): number {
    const [earlier, { performance }] = [this.usage, this.worker];
    this.usage = performance.eventLoopUtilization();
    return performance.eventLoopUtilization(this.usage, earlier).utilization;
  }

  end(): void {
    this.state = 'ended';
    void this.worker.terminate();
    this.there.$close();
  }

  private async bear<Result>(effort: number, work: Promise<Result>): Promise<Result | undefined> {
    this.load += effort;
    const result = await work.catch(() => undefined);
    this.load -= effort;
    return result;
  }

  private idOf(content: object): number {
    const known = this.sent.get(content);
    if (known !== undefined) return known;
    const id = ++this.lastId;
    this.there.keep.asEvent(id, content).catch(() => this.end());
    this.sent.set(content, id);
    return id;
  }
}
