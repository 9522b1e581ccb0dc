// What a forecaster takes from a study: one of everything but horizons, and no dates.
import { parse } from '../core/schema';
import { poolSchema } from '../features/pool/families';
import { columnsRead } from './columns-read';
import type { ResolvedModel, ResolvedStudy, UndatedStudy } from './schema';

export interface ForecasterSpec extends Pick<
  ResolvedStudy,
  'standIns' | 'timing' | 'transform' | 'horizon' | 'namesHorizon' | 'intervals' | 'features' | 'pool' | 'trading'
> {
  target: string;
  exercise: string;
  entry: ResolvedModel;
  seed: number;
}

/** A model must not ask, when it is loaded, for the functions of a pool or of features that it does not read. */
export function forecasterSpecOf(
  { standIns, timing, transform, horizon, namesHorizon, intervals, features = {}, pool, trading }: UndatedStudy,
  chosen: Pick<ForecasterSpec, 'target' | 'exercise' | 'entry' | 'seed'>,
): ForecasterSpec {
  const { model, settings } = chosen.entry;
  const read = columnsRead({ models: [chosen.entry], pool }).map(({ column }) => column);
  const own = Object.entries(features).filter(([name]) => read.includes(name));
  return {
    ...chosen,
    features: own.length > 0 ? Object.fromEntries(own) : undefined,
    standIns,
    timing,
    transform,
    horizon,
    namesHorizon,
    intervals,
    trading,
    pool: model.needs(settings).pool ? pool : parse(poolSchema, {}, 'pool'),
  };
}
