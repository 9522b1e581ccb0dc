# A moving-average cross on EUR/USD. Each year it is optimised on the three years before, after costs.
data: [eurusd.csv]
targets: [EURUSD]
exercises:
  - { name: since-2021, train: 750, validate: 0, test: [2021-01-04, 2024-11-29] }
models:
  - { rule: { module: ./cross.mjs }, evaluations: 200, retuneEvery: 250 }
trading: { costPerSide: 0.0001 }
