"""Tunes, fits and times one peer on one table. The job comes as JSON on standard input, and the result leaves likewise."""
import json
import sys
import time

import numpy as np
import optuna
from lightgbm import LGBMRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import KFold, cross_val_score
from sklearn.svm import NuSVR

TRIALS = 40
FOLDS = KFold(5, shuffle=True, random_state=1)


def tuned(model_of, x, y):
    def loss(trial):
        return -cross_val_score(model_of(trial), x, y, cv=FOLDS, scoring="neg_mean_squared_error").mean()

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.optimize(loss, n_trials=TRIALS)
    return model_of(study.best_trial).fit(x, y)


def optuna_svr(x, y):
    def model_of(trial):
        return NuSVR(
            C=trial.suggest_float("C", 2**-4, 2**6, log=True),
            gamma=trial.suggest_float("gamma", 2**-6, 2**3, log=True) / x.shape[1],
            nu=trial.suggest_float("nu", 0.1, 0.9),
        )

    return tuned(model_of, x, y)


def boosted(**settings):
    return LGBMRegressor(subsample_freq=1, n_jobs=1, random_state=1, verbose=-1, **settings)


def lightgbm(x, y):
    small_data = {"num_leaves": 15, "min_child_samples": 10, "subsample": 0.8, "colsample_bytree": 0.8}
    return boosted(n_estimators=400, learning_rate=0.03, **small_data).fit(x, y)


def optuna_lightgbm(x, y):
    def model_of(trial):
        return boosted(
            n_estimators=400,
            learning_rate=trial.suggest_float("learning_rate", 0.01, 0.2, log=True),
            num_leaves=trial.suggest_int("num_leaves", 4, 64, log=True),
            min_child_samples=trial.suggest_int("min_child_samples", 2, 40, log=True),
            subsample=trial.suggest_float("subsample", 0.5, 1),
            colsample_bytree=trial.suggest_float("colsample_bytree", 0.4, 1),
            reg_lambda=trial.suggest_float("reg_lambda", 0.001, 30, log=True),
        )

    return tuned(model_of, x, y)


def random_forest(x, y):
    forests = [
        RandomForestRegressor(300, max_features=share, min_samples_leaf=leaf, oob_score=True, random_state=1).fit(x, y)
        for share in (0.33, 0.66, 1.0)
        for leaf in (1, 5)
    ]
    return max(forests, key=lambda forest: forest.oob_score_)


def ridge(x, y):
    return RidgeCV(np.logspace(-3, 4, 40)).fit(x, y)


PEERS = {peer.__name__: peer for peer in (optuna_svr, lightgbm, optuna_lightgbm, random_forest, ridge)}

optuna.logging.set_verbosity(optuna.logging.ERROR)
job = json.load(sys.stdin)
x, y, x_test = (np.array(job[key], dtype=float) for key in ("x", "y", "xTest"))
started = time.process_time()
centre, spread = x.mean(axis=0), np.where(x.std(axis=0) > 0, x.std(axis=0), 1)
model = PEERS[job["peer"]]((x - centre) / spread, (y - y.mean()) / y.std())
predictions = model.predict((x_test - centre) / spread) * y.std() + y.mean()
json.dump({"seconds": time.process_time() - started, "predictions": predictions.tolist()}, sys.stdout)
