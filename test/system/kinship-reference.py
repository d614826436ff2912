"""Prints h2 and each variant's score under the slow statement of the mixed model. Arguments: reference folder, plink2 .raw, .rel."""
import sys
import numpy as np

sys.path.insert(0, sys.argv[1])
from scores_only import mixed_model

table = np.genfromtxt(sys.argv[2], skip_header=1)
has_trait = ~np.isnan(table[:, 5]) & (table[:, 5] != -9)
sex, y, G = table[has_trait, 4], table[has_trait, 5], table[has_trait, 6:]
count = len(table)
K = np.fromfile(sys.argv[3]).reshape(count, count)[np.ix_(has_trait, has_trait)]
h2, R = mixed_model(y, np.c_[np.ones(len(y)), sex], K)
A = R.T @ np.nan_to_num(G - np.nanmean(G, 0))
print(h2, *(A.T @ (R.T @ y) / np.linalg.norm(A, axis=0)))
