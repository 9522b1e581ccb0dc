# Each week, holds the two currencies with the highest forecasts against the two with the lowest.
data: [currencies.csv]
targets: ['*']
exercises:
  - { name: since-2005, train: 260, validate: 0, test: [2005-01-05, 2024-11-27] }
features:
  momentum: { indicator: roc, period: 26, rank: true }
models:
  - { model: { module: ./pooled-line.mjs }, inputs: { columns: [momentum], lags: 1 }, retuneEvery: 52 }
trading: { costPerSide: 0.0002 }
portfolio: { weights: rank, long: 0.4, short: 0.4, targetVolatility: 0.1 }
