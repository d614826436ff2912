import type { Format } from '../format.js';

/** Native files are opened as Parquet or Arrow. Their rows, and those of temporary copies, are decoded here. */
export const format: Format = { decode: () => import('./decode.js') };
