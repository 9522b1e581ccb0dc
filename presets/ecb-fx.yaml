# The RG-SVR paper's study: three ECB fixings and four exercises. Give it the ECB's history with --data.
targets: [USD, GBP, JPY]
transform: log-return
exercises:
  - { name: F1, train: 831, validate: 511, test: [2004-05-03, 2006-04-28] }
  - { name: F2, train: 826, validate: 515, test: [2006-05-02, 2008-04-30] }
  - { name: F3, train: 832, validate: 511, test: [2008-05-02, 2010-04-30] }
  - { name: F4, train: 830, validate: 511, test: [2010-05-03, 2012-04-30] }
pool:
  mean: true
  ar: true
  sma: true
  arma: true
  knn: true
  mlp: &allRates { columns: [USD, GBP, JPY] }
  rnn: *allRates
  honn: *allRates
  psn: *allRates
models:
  - zero
  - mean
  - naive
  - sma
  - ar
  - arma
  - best-rmse
  - best-return
  - { model: arbf-pso, columns: [USD, GBP, JPY] }
  - eps-svr-cv
  - nu-svr-cv
  - eps-svr-grid
  - nu-svr-grid
  - ga-svm
  - ga-eps-svr
  - { model: rg-svr, population: 40, generations: 200, retuneEvery: 10 }
trading:
  # Half of the paper's cost for a round trip.
  costPerSide: { USD: 0.000037, GBP: 0.0000585, JPY: 0.0000455 }
seeds: [1]
