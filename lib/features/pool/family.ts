import type { z } from 'zod';
import type { SettingsOf } from '../../core/schema';
import type { Needs } from '../context';
import type { FitRows, ScoredPredictor } from './predictor';

/** The richest kind of signal that a model can represent. The contract suite plants one for it to find. */
export type Signal = 'none' | 'drift' | 'persistence' | 'reversion' | 'linear' | 'nonlinear';

/** A kind of predictor. It serves both as predictors of the pool and as a model by name. */
export interface Family<Settings = unknown> {
  finds?: Signal;
  /** With the defaults of the model by name. */
  settings: z.ZodRawShape;
  /** For a family with one predictor per order. Otherwise only the best of its fits joins the pool. */
  orders?: {
    /** The settings that a pool takes, with the pool's defaults. */
    inPool: Record<string, unknown>;
    /** `ar: [1, 5]` in a pool stands for this setting. */
    shorthand?: string;
  };
  needs(settings: Settings): Needs;
  /** The settings under `quick`. */
  shrink?(settings: Settings): Settings;
  fit(settings: Settings, rows: FitRows): Promise<ScoredPredictor[]>;
}

export function defineFamily<Shape extends z.ZodRawShape>(
  family: Family<SettingsOf<Shape>> & { settings: Shape },
): Family {
  return family;
}
