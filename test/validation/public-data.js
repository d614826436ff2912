import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../../shared/data', import.meta.url));

/** Public data sets live beside the repository. Cells that need them are skipped where they are absent. */
export const hasPublicData = existsSync(root);
export const publicData = (...parts) => join(root, ...parts);
