/** Input past one of these is refused before anything is allocated for it. */
export const LIMITS = {
  samples: 10_000_000,
  variants: 1_000_000_000,
  allelesPerVariant: 255,
  covariateColumns: 2000,
  lineBytes: 256 * 2 ** 20,
  blockBytes: 2 ** 30,
} as const;
