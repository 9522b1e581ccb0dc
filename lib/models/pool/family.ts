import type { z } from 'zod';
import type { Needs, SettingsOf, Signal } from '../model';
import type { Entrant, FitRows } from './member';

/** A kind of predictor. It serves both as members of the pool and as a model by name. */
export interface Family<Settings = unknown> {
  finds?: Signal;
  /** With the defaults of the model by name. */
  settings: z.ZodRawShape;
  /** For a family with one member per order. Otherwise only the best of its fits joins the pool. */
  orders?: {
    /** The settings that a pool takes, with the pool's defaults. */
    inPool: Record<string, unknown>;
    /** `ar: [1, 5]` in a pool stands for this setting. */
    shorthand?: string;
  };
  needs(settings: Settings): Needs;
  /** The settings under `quick`. */
  shrink?(settings: Settings): Settings;
  fit(settings: Settings, rows: FitRows): Promise<Entrant[]>;
}

export function defineFamily<Shape extends z.ZodRawShape>(
  family: Family<SettingsOf<Shape>> & { settings: Shape },
): Family {
  return family;
}
