"""k-medoids and fuzzy c-medoids on a matrix of dissimilarities. Equation numbers are Kerscher and Minner's."""

import numpy as np

from engine.clustering.sites import Floats, Integers

SPREAD_STARTS = 4
MOST_ROUNDS = 50
# ε in Algorithm 2.
SETTLED = 1e-4
TINY = 1e-12


def k_medoids(matrix: Floats, count: int, random: np.random.Generator) -> Integers:
    """Algorithm 1, from the most central points (16) and from a few spread-out starts. The least sum (15) wins."""
    centrality = matrix @ (1 / np.maximum(matrix.sum(1), TINY))
    starts: list[Integers] = [np.argsort(centrality, kind="stable")[:count]]
    starts += [_spread_out(matrix, count, random) for _ in range(SPREAD_STARTS)]
    return min((_settle(matrix, start) for start in starts), key=lambda medoids: float(matrix[medoids].min(0).sum()))


def _settle(matrix: Floats, medoids: Integers) -> Integers:
    for _ in range(MOST_ROUNDS):
        previous, medoids = medoids, medoids_of(matrix, nearest_medoid(matrix, medoids))
        if np.array_equal(previous, medoids):
            break
    return medoids


def fuzzy_c_medoids(matrix: Floats, count: int, fuzziness: float, random: np.random.Generator) -> Integers:
    """Algorithm 2, with `fuzziness` as κ, from a few spread-out starts. The least weighted sum (19) wins."""
    tries = [_settle_fuzzy(matrix, _spread_out(matrix, count, random), fuzziness) for _ in range(SPREAD_STARTS)]
    return min(tries, key=lambda found: found[0])[1]


def _settle_fuzzy(matrix: Floats, medoids: Integers, fuzziness: float) -> tuple[float, Integers]:
    """Each medoid becomes the member that does most to lower (19). That needs no mean of positions."""
    degrees = memberships(matrix[:, medoids], fuzziness)
    for _ in range(MOST_ROUNDS):
        labels = nearest_medoid(matrix, medoids)
        weights = np.ascontiguousarray((degrees**fuzziness).T)
        spread = np.einsum("ij,ij->i", matrix, weights[labels])
        medoids = np.array([members[spread[members].argmin()] for members in members_of(labels)])
        previous, degrees = degrees, memberships(matrix[:, medoids], fuzziness)
        if abs(degrees - previous).max() <= SETTLED:
            break
    return float((degrees**fuzziness * matrix[:, medoids]).sum()), medoids


def memberships(to_medoids: Floats, fuzziness: float) -> Floats:
    """μ in (18), with a row for each point. A point that lies on a medoid belongs to it wholly."""
    apart = np.maximum(to_medoids, TINY)
    # The floor keeps the powers clear of subnormal numbers, which are very slow.
    closeness = np.exp(np.maximum(np.log(apart.min(1, keepdims=True) / apart) * (2 / (fuzziness - 1)), -15))
    return closeness / closeness.sum(1, keepdims=True)


def nearest_medoid(matrix: Floats, medoids: Integers) -> Integers:
    labels = matrix[medoids].argmin(0)
    labels[medoids] = np.arange(len(medoids))  # Or one of two medoids at the same address would have no members.
    return labels


def medoids_of(matrix: Floats, labels: Integers) -> Integers:
    """The member of each cluster that is most similar to the others (17)."""
    return np.array([members[matrix[members][:, members].sum(1).argmin()] for members in members_of(labels)])


def members_of(labels: Integers) -> list[Integers]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _spread_out(matrix: Floats, count: int, random: np.random.Generator) -> Integers:
    """Each next point is drawn by its squared distance from those already drawn, as in k-means++."""
    chosen, weights = [int(random.integers(len(matrix)))], np.full(len(matrix), np.inf)
    for _ in range(count - 1):
        weights = np.minimum(weights, matrix[chosen[-1]] ** 2 + TINY)
        weights[chosen[-1]] = 0
        heaped = weights.cumsum()
        chosen.append(int(heaped.searchsorted(random.random() * heaped[-1], side="right")))
    return np.array(chosen)
