// What travels through Redis. A job is a few labels and the hashes of some parcels, which many jobs share.
import { InputError, type InputErrorCode, messageOf } from '../../core/errors';
import { contentHash } from '../../core/hash';
import { integer, options, parse, seed, text } from '../../core/schema';
import { type Format, sealToText, unseal } from '../../core/sealed';
import { type InstructionSet, instructionSetSchema } from '../../native/runtime';
import type { ResolvedStudy } from '../../spec/schema';
import { CALIBRATION } from '../../walk/calibration';
import type { PlannedRun } from '../../walk/plan';
import { codeOf, planContent } from '../run-plan';

export interface UnitJob {
  series: string;
  plan: string;
  /** A global model's unit names the parcel of its shared fit. */
  shared?: string;
  /** Present in the job of a shared fit, whose `series` holds the rows of all targets up to this date. */
  origin?: string;
  seed: number;
  window: number;
  /** Used by every worker whose CPU can. */
  instructionSet: InstructionSet;
  /** The process that first sent it. */
  sender: string;
}

export interface Parcel {
  hash: string;
  /** Made again on demand, so that a run need not keep the text. */
  text(): string;
}

/** A unit that fails would fail again, so that is an outcome and not a reason to retry. */
export type Outcome = { result: string } | { failure: string; code?: InputErrorCode };

/** Parcels pass only between processes of one release, so they need no migrations. */
const FORMAT: Format = { name: 'krillcast-parcel', version: 4 };

const jobSchema = options({
  series: text,
  plan: text,
  shared: text.optional(),
  origin: text.optional(),
  seed,
  window: integer(CALIBRATION),
  sender: text,
  instructionSet: instructionSetSchema,
});

export const parcelKey = (hash: string): string => `{krillcast}:parcel:${hash}`;

export const readJob = (data: unknown): UnitJob => parse(jobSchema, data, 'job');

export function parcelOf(content: unknown): Parcel {
  const sealed = (): string => sealToText(FORMAT, content);
  return { hash: contentHash(sealed()), text: sealed };
}

export const packPlan = (run: PlannedRun, study: ResolvedStudy): Parcel =>
  parcelOf(planContent(run, codeOf(run.entry, study)));

/** Undefined if the parcel is absent, or is not the one that was asked for. */
export function openParcel(hash: string, parcel: string | null): unknown {
  return parcel !== null && contentHash(parcel) === hash ? unseal(FORMAT, parcel, 'A parcel') : undefined;
}

export const succeeded = (result: unknown): Outcome => ({ result: sealToText(FORMAT, result) });

export function failed(error: unknown): Outcome {
  return { failure: messageOf(error), code: error instanceof InputError ? error.code : undefined };
}

export function resultOf(outcome: Outcome): unknown {
  if ('result' in outcome) return unseal(FORMAT, outcome.result, "A worker's answer");
  throw outcome.code ? new InputError(outcome.code, outcome.failure) : new Error(outcome.failure);
}
