"""Writes least-squares.json: scikit-learn's KernelRidge, and leave-one-out errors by fitting without the row."""
import json, pathlib
import numpy as np, sklearn
from sklearn.gaussian_process.kernels import Matern
from sklearn.kernel_ridge import KernelRidge
from sklearn.metrics.pairwise import laplacian_kernel, rbf_kernel

ROWS, GAMMA, CONSTANT, PENALTY, LEFT_OUT = 110, 0.4, 1.5, 0.7, [0, 3, 47, 48, 109]
SCALES, LINEAR = np.array([1, 0.5, 2]), np.array([0.1, 0, 0.3])
i = np.arange(ROWS + 4)
every = np.column_stack([np.sin(i * 1.3), 3 + np.cos(i * 0.37), i * 7 % 11 / 5])
x, new = every[:ROWS], every[ROWS:]
y = np.column_stack([x[:, 0] * x[:, 1] + np.sin(i[:ROWS] ** 2), 100 * x[:, 2] ** 2])
weights = i[:ROWS] % 4 / 2
KERNELS = {
    "laplace": Matern(1 / GAMMA, nu=0.5),
    "matern": Matern(GAMMA**-0.5, nu=1.5),
    "product": lambda a, b: laplacian_kernel(a, b, GAMMA),
    "rbf": lambda a, b: rbf_kernel(a, b, GAMMA),
}


def predict(kernel, rows, queries):
    whole = lambda a, b: kernel(a * SCALES, b * SCALES) + CONSTANT + a * LINEAR @ b.T
    model = KernelRidge(alpha=PENALTY, kernel="precomputed").fit(whole(x[rows], x[rows]), y[rows], weights[rows])
    return model.predict(whole(queries, x[rows]))


results = {
    name: {
        "predictions": predict(kernel, i[:ROWS], new).ravel().tolist(),
        "errors": [(y[row] - predict(kernel, i[:ROWS] != row, x[[row]])[0]).tolist() for row in LEFT_OUT],
    }
    for name, kernel in KERNELS.items()
}
pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps({"tool": f"scikit-learn {sklearn.__version__}, by least-squares.py", "leftOut": LEFT_OUT, "results": results}) + "\n")
