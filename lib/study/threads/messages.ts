// What passes between the main thread and a helper. Each posts lists of these, since a post costs as much as a small unit.
import type { analyseTarget } from '../../evaluation/analysis';
import type { Backtest } from '../../evaluation/backtest';
import type { FittedPool } from '../../features/pool/predictor';
import type { Runtime } from '../../native/runtime';
import type { WalkWindow } from '../../tuning/splitter';

/** `owner` is the id of the thread that started it. */
export type HelperSettings = Pick<Runtime, 'threads' | 'memoryMb'> & { unitsAtOnce: number; owner: number };

/** A series or a plan is sent once, and units name it by its number. */
export interface Assignment {
  kind: 'unit';
  id: number;
  series: number;
  plan: number;
  seed: number;
  window: WalkWindow;
  instructionSet: Runtime['instructionSet'];
}

export type AnalysisRequest = [backtests: Backtest[], context: Parameters<typeof analyseTarget>[1]];

export type ToHelper =
  | Assignment
  | { kind: 'analysis'; id: number; request: AnalysisRequest; instructionSet: Runtime['instructionSet'] }
  | { kind: 'keep'; id: number; content: unknown }
  | { kind: 'forget'; id: number }
  /** Without a pool, the helper fits it and reports it. */
  | { kind: 'pool'; key: string; pool?: FittedPool };

/** What failed has no `result` or `pool`. */
export type FromHelper =
  | { kind: 'ready'; version: string }
  | { kind: 'progress'; id: number; share: number }
  | { kind: 'done'; id: number; result?: unknown }
  | { kind: 'wants pool'; key: string }
  | { kind: 'pool'; key: string; pool?: FittedPool };

/** Gathers messages, and posts them after the shortest wait that any of them was given. */
export class Outbox<Message> {
  private messages: Message[] = [];
  private timer?: NodeJS.Timeout;
  private isDue = false;

  constructor(private readonly post: (messages: Message[]) => void) {}

  /** In this turn of the event loop. */
  send(message: Message): void {
    this.messages.push(message);
    if (!this.isDue) setImmediate(() => this.flush());
    this.isDue = true;
  }

  /** With the next message that cannot wait, or within a tenth of a second. */
  sendLater(message: Message): void {
    this.messages.push(message);
    this.timer ??= setTimeout(() => this.flush(), 100);
  }

  private flush(): void {
    const { messages } = this;
    clearTimeout(this.timer);
    [this.messages, this.timer, this.isDue] = [[], undefined, false];
    if (messages.length > 0) this.post(messages);
  }
}
