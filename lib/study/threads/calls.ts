// What the main thread and a helper may ask of each other.
import type { MessagePort, Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import type { analyseTarget, WarnedAnalysis } from '../../evaluation/analysis';
import type { FittedPool } from '../../features/pool/predictor';
import type { InstructionSet, Runtime } from '../../native/runtime';
import type { WalkWindow } from '../../tuning/splitter';
import type { runUnit } from '../../walk/unit';

/** `owner` is the id of the thread that started it. */
export type HelperSettings = Pick<Runtime, 'threads' | 'memoryMb'> & { unitsAtOnce: number; owner: number };

/** What many units have in common is sent once, and a unit names it by its number. */
export interface Assignment {
  id: number;
  series: number;
  plan: number;
  shared?: number;
  seed: number;
  window: WalkWindow;
  instructionSet: InstructionSet;
}

export type UnitOutcome = Awaited<ReturnType<typeof runUnit>>;
export type AnalysisRequest = [Parameters<typeof analyseTarget>[0], Parameters<typeof analyseTarget>[1]];

export interface HelperCalls {
  /** It answers once the addon is loaded. */
  version(): string;
  keep(id: number, content: object): void;
  forget(id: number): void;
  run(assignment: Assignment): Promise<UnitOutcome>;
  analyse(request: AnalysisRequest, instructionSet: InstructionSet): Promise<WarnedAnalysis>;
  /** Fits a pool that the helper is asking for. */
  fitPool(key: string): Promise<FittedPool>;
}

export interface OwnerCalls {
  progress(id: number, share: number): void;
  /** Whichever thread asks first fits a pool, for all. */
  pool(key: string): Promise<FittedPool>;
}

/** The other thread's functions. `asEvent` awaits no answer, and `$close` fails every open call. */
export type Remote<Calls> = { $close(): void } & {
  [Name in keyof Calls]: Calls[Name] extends (...given: infer Given) => infer Result
    ? { (...given: Given): Promise<Awaited<Result>>; asEvent(...given: Given): Promise<void> }
    : never;
};

export function linkThreads<Theirs>(port: MessagePort | Worker, ours: object): Remote<Theirs> {
  return createBirpc(ours, {
    timeout: -1,
    post: (message) => port.postMessage(message),
    on: (receive) => void port.on('message', receive),
  }) as Remote<Theirs>;
}
