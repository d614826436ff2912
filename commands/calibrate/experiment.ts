import { InputError } from '../../src/errors.js';
import { openGenotypes } from '../../src/formats/open-genotypes.js';
import { variantValues } from '../../src/genotypes/matrix.js';
import type { GenotypeSource } from '../../src/genotypes/source.js';
import { SILENT } from '../../src/log.js';
import { flagOf } from '../../src/option-checks.js';
import type { ResultRow } from '../../src/results/scan-result.js';
import type { SetOptions } from '../../src/sets/load-sets.js';
import { addEffect, drawEffects, type SignalDesign } from '../../src/simulation/effects.js';
import { addBatchEffect } from '../../src/simulation/genotype-design.js';
import { type GenotypeSupply, ownSupply, simulatedSupply } from '../../src/simulation/genotype-supply.js';
import {
  checkFamily,
  covariatePredictor,
  drawCovariates,
  drawTrait,
  fittedFamily,
  resolveTraitDesign,
} from '../../src/simulation/traits.js';
import { Random } from '../../src/stats/random.js';
import { scan } from '../scan/scan.js';
import type { ExperimentOptions } from './calibration-options.js';

/** Scans of simulated traits. What a scan draws depends only on the options and its `index`. */
export interface Experiment {
  /**
   * Tests null traits against many sets: `sets` new ones, or all of the user's. The rows come in groups that are
   * independent of each other.
   */
  drawNull(index: number, shape: { readonly traits: number; readonly sets: number }): Promise<(readonly ResultRow[])[]>;
  /** Tests one set against a trait that it acts on. */
  drawSignal(index: number, signal: SignalDesign): Promise<ResultRow>;
  close(): Promise<void>;
}

const SIMULATED_ONLY = ['samples', 'setSize', 'values', 'ld', 'rho', 'mafRange', 'missingRate', 'missingTie'] as const;
const OWN_ONLY = [
  'sets',
  'genes',
  'window',
  'pathways',
  'by',
  'tile',
  'sample',
  'keep',
  'remove',
  'splitFile',
  'weights',
] as const;

function checkGenotypeOptions(options: ExperimentOptions): void {
  const { geno } = options;
  const misplaced = (geno === undefined ? OWN_ONLY : SIMULATED_ONLY).find((name) => options[name] !== undefined);
  if (misplaced && geno === undefined) {
    throw new InputError(`${flagOf(misplaced)} applies to your own genotypes. Add --geno FILE, or drop it.`);
  }
  if (misplaced) throw new InputError(`${flagOf(misplaced)} describes simulated genotypes. Drop it, or drop --geno.`);
  if ([geno].flat().includes('-')) {
    throw new InputError('A calibration reads the genotypes many times, so they cannot come from a pipe. Give a file.');
  }
}

async function openOwn({ geno, sample, tmp, log }: ExperimentOptions): Promise<GenotypeSource | undefined> {
  if (typeof geno === 'string') return openGenotypes(geno, { sample, tmp, log });
  return geno && 'length' in geno ? openGenotypes([...geno], { sample, tmp, log }) : undefined;
}

export async function openExperiment(options: ExperimentOptions): Promise<Experiment> {
  const { sets, genes, window, pathways, by, tile, seed = 1, log = SILENT, ...passedOn } = options;
  const family = checkFamily(options.family ?? 'gaussian');
  const design = resolveTraitDesign(options);
  checkGenotypeOptions(options);
  const opened = await openOwn(options);
  const source = opened ?? (options.geno as GenotypeSource | undefined);
  const supply: GenotypeSupply = source
    ? ownSupply(source, { sets, genes, window, pathways, by, tile }, seed, SILENT)
    : simulatedSupply(options);
  const { sampleCount } = supply;
  // Later scans would only repeat the first one's warnings.
  let scanLog = { ...SILENT, warn: (message: string) => log.warn(message) };

  async function scanTraits(
    genotypes: SetOptions & { geno: GenotypeSource },
    count: number,
    random: Random,
    addSignal?: (predictor: Float64Array) => void,
  ): Promise<readonly ResultRow[]> {
    const covariates = drawCovariates(sampleCount, design.covariates, random);
    const predictor = addBatchEffect(covariatePredictor(sampleCount, covariates), options.missingTie);
    addSignal?.(predictor);
    const traits = Array.from({ length: count }, (_, at) => [
      `trait${at + 1}`,
      drawTrait(family, predictor, design, random),
    ]);
    const { rows } = await scan({
      ...passedOn,
      ...genotypes,
      pheno: Object.fromEntries(traits),
      covar: design.covariates > 0 ? covariates : undefined,
      family: fittedFamily(family),
      seed: random.uint32(),
      // Workers would take longer to start than a scan of simulated sets, or of one set, takes.
      threads: supply.isFresh || addSignal ? 1 : options.threads,
      log: scanLog,
      onProgress: undefined,
    });
    scanLog = SILENT;
    return rows;
  }

  return {
    async drawNull(index, { traits, sets }) {
      const random = new Random('null', seed, index);
      const rows = await scanTraits(supply.manySets(sets, random), traits, random);
      if (supply.isFresh) return [rows];
      return Array.from({ length: traits }, (_, at) => rows.filter((row) => row.trait === `trait${at + 1}`));
    },
    async drawSignal(index, signal) {
      const random = new Random('signal', seed, index);
      const { geno, matrix } = await supply.oneSet(random);
      const [row] = await scanTraits({ geno }, 1, random, (predictor) => {
        for (const { place, size } of drawEffects(matrix.variantCount, signal, random)) {
          addEffect(predictor, variantValues(matrix, place), size);
        }
      });
      return row;
    },
    close: async () => opened?.close?.(),
  };
}
