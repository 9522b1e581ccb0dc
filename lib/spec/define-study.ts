// A study whose models and pool are typed in full. `Study` itself is wide, to suit one that is read from a file.
import type { StudyTransform } from '../data/series';
import type { Rule } from '../models/rule/rule';
import type { UserModel } from '../models/user-model';
import type { ModelSettings, PoolChoices, UserModelSettings } from './settings-types';
import type { Exercise, RuleEntry, Study } from './study';

/** Some settings, with lists of values for them under `sweep`. */
export type Sweepable<Settings> = Settings & { sweep?: { [Key in keyof Settings]?: readonly Settings[Key][] } };

/** One of our models by its name or with its settings, or one of your own. */
export type TypedModel =
  | keyof ModelSettings
  | { [Name in keyof ModelSettings]: { model: Name } & Sweepable<ModelSettings[Name]> }[keyof ModelSettings]
  | UserModel
  | RuleEntry
  | Rule<never>
  | ({ model: UserModel } & Sweepable<UserModelSettings>);

/** What `defineStudy` takes. */
export interface TypedStudy<Kind extends StudyTransform = StudyTransform> extends Omit<
  Study<Kind>,
  'exercises' | 'models' | 'pool'
> {
  /** A forecaster needs none. */
  exercises?: readonly Exercise[];
  models: readonly TypedModel[];
  pool?: PoolChoices;
}

/**
 * Gives the study back as it is. It is there for the compiler, which then rejects a misspelt model, setting or pool
 * option.
 * @example
 * const typed = defineStudy({ ...study, models: ['auto', { model: 'rg-svr', population: 20 }] });
 */
export function defineStudy<Kind extends StudyTransform = StudyTransform>(study: TypedStudy<Kind>): Study<Kind> {
  return study as unknown as Study<Kind>;
}
