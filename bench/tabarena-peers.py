"""Fits and times one peer on one table of TabArena. The job comes as JSON on standard input, and the result leaves likewise."""
import json
import sys
import time
import warnings

import catboost
import lightgbm
import numpy as np
import optuna
import pandas as pd

TRIALS = 20


def default_catboost(x, y, is_regression):
    kind = catboost.CatBoostRegressor if is_regression else catboost.CatBoostClassifier
    categories = list(x.select_dtypes("category"))
    return kind(thread_count=1, verbose=0, allow_writing_files=False, cat_features=categories).fit(x, y)


def optuna_lightgbm(x, y, is_regression):
    """Each trial stops early on a fifth of the rows. The best is fitted again on all, for as many rounds."""
    kind = lightgbm.LGBMRegressor if is_regression else lightgbm.LGBMClassifier
    held = np.random.default_rng(1).random(len(y)) < 0.2
    fixed = {"learning_rate": 0.05, "subsample_freq": 1, "n_jobs": 1, "random_state": 1, "verbose": -1}

    def loss(trial):
        model = kind(
            n_estimators=1000,
            num_leaves=trial.suggest_int("num_leaves", 4, 200, log=True),
            min_child_samples=trial.suggest_int("min_child_samples", 2, 60, log=True),
            subsample=trial.suggest_float("subsample", 0.5, 1),
            colsample_bytree=trial.suggest_float("colsample_bytree", 0.4, 1),
            reg_lambda=trial.suggest_float("reg_lambda", 0.001, 30, log=True),
            **fixed,
        ).fit(x[~held], y[~held], eval_set=[(x[held], y[held])], callbacks=[lightgbm.early_stopping(30, verbose=False)])
        trial.set_user_attr("rounds", model.best_iteration_)
        return min(model.best_score_["valid_0"].values())

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.optimize(loss, n_trials=TRIALS)
    return kind(n_estimators=study.best_trial.user_attrs["rounds"], **study.best_params, **fixed).fit(x, y)


optuna.logging.set_verbosity(optuna.logging.ERROR)
# Its successor, eval_y, does not take labels of text.
warnings.filterwarnings("ignore", ".*eval_set")
job = json.load(sys.stdin)
rows, is_regression = len(job["train"]), job["task"] == "regression"
x = pd.DataFrame(job["train"] + job["test"])
y = x.pop(job["target"])[:rows]
x = pd.DataFrame({f"x{i}": own if pd.api.types.is_numeric_dtype(own) else own.astype(str).astype("category") for i, (_, own) in enumerate(x.items())})
started = time.process_time()
model = {"catboost": default_catboost, "optuna_lightgbm": optuna_lightgbm}[job["peer"]](x[:rows], y, is_regression)
predictions = (model.predict if is_regression else model.predict_proba)(x[rows:])
classes = None if is_regression else list(model.classes_)
json.dump({"seconds": time.process_time() - started, "predictions": predictions.tolist(), "classes": classes}, sys.stdout)
