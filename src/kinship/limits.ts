/** The most samples in one family, and so in a dense matrix. Time grows with the cube of it. */
export const LARGEST_FAMILY = 10_000;

/** As many as the largest dense matrix has. */
export const MOST_PAIRS = (LARGEST_FAMILY * (LARGEST_FAMILY - 1)) / 2;

/** The largest family whose negative eigenvalues are clipped, which costs twenty times as much as an inverse. */
export const LARGEST_CLIPPED = 3000;
