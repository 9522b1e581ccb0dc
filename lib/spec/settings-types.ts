// Written by `npm run api` from the checks that a run applies. Do not edit it.
import type { Past } from '../features/pool/custom';
import type { FitnessFunction } from '../trading/fitness';

/** The settings of each model, by its name. docs/models.md says what they mean. */
export interface ModelSettings {
  mean: { label?: string; retuneEvery?: number };
  ar: { p?: number | readonly number[]; criterion?: 'aic' | 'bic'; label?: string; retuneEvery?: number };
  sma: { length?: number | readonly number[]; label?: string; retuneEvery?: number };
  ema: ModelSettings['sma'];
  arma: {
    p?: number | readonly number[];
    q?: number | readonly number[];
    criterion?: 'aic' | 'bic';
    label?: string;
    retuneEvery?: number;
  };
  roc: ModelSettings['sma'];
  pivot: ModelSettings['mean'];
  lstar: { p?: number | readonly number[]; label?: string; retuneEvery?: number };
  estar: ModelSettings['lstar'];
  knn: {
    lags?: number | readonly number[];
    columns?: readonly (
      | {
          column: string;
          transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
          publicationLag?: number;
          optional?: boolean;
        }
      | string
    )[];
    steps?: 'doubling' | 'every';
    chooseBy?: 'error' | 'return';
    neighbours?: number | readonly number[];
    emphasis?: number | readonly number[];
    label?: string;
    retuneEvery?: number;
  };
  mlp: {
    lags?: number | readonly number[];
    columns?: readonly (
      | {
          column: string;
          transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
          publicationLag?: number;
          optional?: boolean;
        }
      | string
    )[];
    steps?: 'doubling' | 'every';
    chooseBy?: 'error' | 'return';
    size?: number | readonly number[];
    epochs?: number;
    learningRate?: number;
    momentum?: number;
    activation?: 'tanh' | 'sigmoid';
    label?: string;
    retuneEvery?: number;
  };
  rnn: ModelSettings['mlp'];
  honn: {
    lags?: number | readonly number[];
    columns?: readonly (
      | {
          column: string;
          transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
          publicationLag?: number;
          optional?: boolean;
        }
      | string
    )[];
    steps?: 'doubling' | 'every';
    chooseBy?: 'error' | 'return';
    size?: number | readonly number[];
    epochs?: number;
    learningRate?: number;
    momentum?: number;
    label?: string;
    retuneEvery?: number;
  };
  psn: ModelSettings['honn'];
  'arbf-pso': {
    lags?: number | readonly number[];
    columns?: readonly (
      | {
          column: string;
          transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
          publicationLag?: number;
          optional?: boolean;
        }
      | string
    )[];
    steps?: 'doubling' | 'every';
    chooseBy?: 'error' | 'return';
    size?: number;
    population?: number;
    generations?: number;
    label?: string;
    retuneEvery?: number;
  };
  gp: ModelSettings['arbf-pso'];
  gep: ModelSettings['arbf-pso'];
  macd: { short?: number | readonly number[]; long?: number | readonly number[]; label?: string; retuneEvery?: number };
  'eps-svr-cv': {
    inputs?:
      | 'pool'
      | 'pca'
      | 'pca-scores'
      | 'stepwise'
      | {
          columns?: readonly (
            | {
                column: string;
                transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
                publicationLag?: number;
                optional?: boolean;
                lags?: number | readonly number[];
              }
            | string
          )[];
          lags?: number | readonly number[];
          pool?: boolean | 'pool' | 'pca' | 'pca-scores' | 'stepwise';
        };
    varianceShare?: number;
    maxComponents?: number;
    selectInputs?: boolean;
    maxInputs?: number;
    search?: 'ga' | 'kh' | 'rkh' | 'pso' | 'cma-es' | 'de' | 'random' | 'grid';
    population?: number;
    generations?: number;
    patience?: number;
    settleWithin?: number;
    crossover?: number;
    mutation?: number;
    herd?: { neighbourhood?: number; step?: number; diffusion?: number; grip?: number };
    opposites?: 'apart' | 'mixed';
    gridSize?: number;
    folds?: number;
    encoding?: 'log' | 'paper';
    ranges?: { C?: readonly number[]; gamma?: readonly number[]; nu?: readonly number[]; epsilon?: readonly number[] };
    fitness?:
      | 'return-rmse-sv'
      | 'return-rmse'
      | 'return'
      | 'inverse-rmse'
      | 'inverse-mse'
      | 'hit-rate'
      | FitnessFunction
      | readonly (
          'return-rmse-sv' | 'return-rmse' | 'return' | 'inverse-rmse' | 'inverse-mse' | 'hit-rate' | FitnessFunction
        )[];
    local?: 'none' | 'query' | 'centre' | 'recency';
    searchLocal?: 'none' | 'query' | 'centre' | 'recency';
    span?: number;
    solver?: 'simd' | 'libsvm';
    tolerance?: number;
    maxIterations?: number;
    ensemble?: number;
    evaluations?: number;
    label?: string;
    retuneEvery?: number;
  };
  'nu-svr-cv': ModelSettings['eps-svr-cv'];
  'eps-svr-grid': ModelSettings['eps-svr-cv'];
  'nu-svr-grid': ModelSettings['eps-svr-cv'];
  'ga-svm': ModelSettings['eps-svr-cv'];
  'ga-eps-svr': ModelSettings['eps-svr-cv'];
  'ga-nu-svr': ModelSettings['eps-svr-cv'];
  'ga-svr': ModelSettings['eps-svr-cv'];
  'rg-svr': ModelSettings['eps-svr-cv'];
  'kh-lsvr': ModelSettings['eps-svr-cv'];
  'rkh-lsvr': ModelSettings['eps-svr-cv'];
  'ls-svr': ModelSettings['eps-svr-cv'];
  zero: ModelSettings['mean'];
  naive: ModelSettings['mean'];
  'seasonal-naive': { period?: number; label?: string; retuneEvery?: number };
  'best-rmse': ModelSettings['mean'];
  'best-return': ModelSettings['mean'];
  ets: {
    error?: 'auto' | 'additive' | 'multiplicative';
    trend?: 'auto' | 'none' | 'additive' | 'damped';
    season?: 'auto' | 'none' | 'additive' | 'multiplicative';
    period?: number;
    label?: string;
    retuneEvery?: number;
  };
  theta: ModelSettings['seasonal-naive'];
  garch: {
    p?: number | readonly number[];
    backcast?: 'ewma' | 'sample';
    maxIterations?: number;
    label?: string;
    retuneEvery?: number;
  };
  egarch: ModelSettings['garch'];
  'som-svr': {
    window?: number;
    priceWeight?: number;
    leak?: number;
    cells?: number | readonly number[];
    minRows?: number;
    tuneCells?: boolean;
    label?: string;
    retuneEvery?: number;
  };
  'som-mlp': {
    window?: number;
    priceWeight?: number;
    leak?: number;
    cells?: number | readonly number[];
    minRows?: number;
    label?: string;
    retuneEvery?: number;
  };
  'rsom-svr': {
    window?: number;
    priceWeight?: number;
    leak?: number;
    cells?: number | readonly number[];
    minRows?: number;
    tuneCells?: boolean;
    hybridShare?: number;
    population?: number;
    generations?: number;
    patience?: number;
    radius?: number;
    volatilityLimit?: number;
    actions?: readonly { move: number; size: number }[];
    label?: string;
    retuneEvery?: number;
  };
  rbf: {
    training?: 'gradient' | 'kmeans' | 'ga';
    lags?: number | readonly number[];
    nodes?: number | readonly number[];
    epochs?: number;
    learningRate?: number;
    momentum?: number;
    population?: number;
    generations?: number;
    refit?: boolean;
    label?: string;
    retuneEvery?: number;
  };
  'rbf-sma': {
    training?: 'gradient' | 'kmeans' | 'ga';
    lags?: number | readonly number[];
    nodes?: number | readonly number[];
    epochs?: number;
    learningRate?: number;
    momentum?: number;
    population?: number;
    generations?: number;
    refit?: boolean;
    errors?: number | readonly number[];
    label?: string;
    retuneEvery?: number;
  };
  'arbf-pool': {
    inputs?:
      | 'pool'
      | 'pca'
      | 'pca-scores'
      | 'stepwise'
      | {
          columns?: readonly (
            | {
                column: string;
                transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
                publicationLag?: number;
                optional?: boolean;
                lags?: number | readonly number[];
              }
            | string
          )[];
          lags?: number | readonly number[];
          pool?: boolean | 'pool' | 'pca' | 'pca-scores' | 'stepwise';
        };
    varianceShare?: number;
    maxComponents?: number;
    size?: number;
    population?: number;
    generations?: number;
    label?: string;
    retuneEvery?: number;
  };
  auto: {
    columns?: readonly (
      | {
          column: string;
          transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
          publicationLag?: number;
          optional?: boolean;
        }
      | string
    )[];
    global?: boolean;
    knownAhead?: readonly string[];
    holidays?: string | readonly string[];
    seasons?: readonly number[];
    population?: number;
    generations?: number;
    folds?: number;
    maxRows?: number;
    evaluations?: number;
    label?: string;
    retuneEvery?: number;
  };
}

/** The settings of an entry whose model is your own. */
export interface UserModelSettings {
  inputs?:
    | 'pool'
    | 'pca'
    | 'pca-scores'
    | 'stepwise'
    | {
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
              lags?: number | readonly number[];
            }
          | string
        )[];
        lags?: number | readonly number[];
        pool?: boolean | 'pool' | 'pca' | 'pca-scores' | 'stepwise';
      };
  varianceShare?: number;
  maxComponents?: number;
  settings?: Record<string, unknown>;
  timeout?: number;
  global?: boolean;
  knownAhead?: readonly string[];
  holidays?: string | readonly string[];
  label?: string;
  retuneEvery?: number;
}

/** The families of a pool, each with its settings. */
export interface PoolChoices {
  mean?: boolean | Record<string, never>;
  ar?: boolean | number | readonly number[] | { p?: number | readonly number[] };
  sma?: boolean | number | readonly number[] | { length?: number | readonly number[] };
  ema?: boolean | number | readonly number[] | { length?: number | readonly number[] };
  arma?: boolean | { p?: number | readonly number[]; q?: number | readonly number[] };
  roc?: boolean | number | readonly number[] | { length?: number | readonly number[] };
  pivot?: boolean | Record<string, never>;
  lstar?: boolean | number | readonly number[] | { p?: number | readonly number[] };
  estar?: boolean | number | readonly number[] | { p?: number | readonly number[] };
  knn?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        neighbours?: number | readonly number[];
        emphasis?: number | readonly number[];
      };
  mlp?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number | readonly number[];
        epochs?: number;
        learningRate?: number;
        momentum?: number;
        activation?: 'tanh' | 'sigmoid';
      };
  rnn?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number | readonly number[];
        epochs?: number;
        learningRate?: number;
        momentum?: number;
        activation?: 'tanh' | 'sigmoid';
      };
  honn?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number | readonly number[];
        epochs?: number;
        learningRate?: number;
        momentum?: number;
      };
  psn?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number | readonly number[];
        epochs?: number;
        learningRate?: number;
        momentum?: number;
      };
  'arbf-pso'?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number;
        population?: number;
        generations?: number;
      };
  gp?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number;
        population?: number;
        generations?: number;
      };
  gep?:
    | boolean
    | {
        lags?: number | readonly number[];
        columns?: readonly (
          | {
              column: string;
              transform?: 'log-return' | 'pct-change' | 'difference' | 'level' | 'change';
              publicationLag?: number;
              optional?: boolean;
            }
          | string
        )[];
        steps?: 'doubling' | 'every';
        chooseBy?: 'error' | 'return';
        size?: number;
        population?: number;
        generations?: number;
      };
  custom?: readonly (
    { name: string; predict: (past: Past) => number; lags?: number; window?: number } | { name: string; column: string }
  )[];
  refit?: 'exercise' | 'window';
}
