# What `npm start` runs: RG-SVR, `auto` and their benchmarks on the last year of the file, with a small search.
data: [eurusd.csv]
targets: [EURUSD]
transform: log-return
exercises:
  - { name: last-year, train: 830, validate: 511, test: [2023-12-01, 2024-11-29] }
pool: { pivot: false } # The file has no highs and lows.
models:
  - zero
  - mean
  - naive
  - sma
  - ar
  - arma
  - { model: rg-svr, population: 20, generations: 15, retuneEvery: 21 }
  - auto
trading: { costPerSide: 0.000037 }
seeds: [1]
