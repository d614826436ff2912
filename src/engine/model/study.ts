import type { OptionTable } from '../../arguments/option-table.js';
import type { Encoding } from '../../genotypes/matrix.js';
import type { SampleIds } from '../../genotypes/source.js';
import { KINSHIP_OPTIONS, type KinshipOptions } from '../../kinship/kinship-options.js';
import type { Log } from '../../log.js';
import type { VariantWeights } from '../../sets/set-collection.js';
import type { TraitOptions } from '../../study/load-traits.js';
import type { Trait, TraitSummary } from '../../study/trait.js';
import { TRAIT_OPTIONS } from '../../study/trait-options.js';
import type { LoadedGwas } from '../../sumstats/load-gwas.js';
import type { MaskOptions } from '../masks/mask-options.js';
import type { TraitGroup } from './group-model.js';
import type { GroupOutline } from './outline.js';
import type { Settings } from './settings.js';
import type { StudyModels } from './study-models.js';
import { type ScreenFunction, TEST_OPTIONS, type TestOptions } from './test-options.js';

export interface StudyOptions
  extends TraitOptions,
    KinshipOptions,
    TestOptions,
    Pick<MaskOptions, 'maskRule' | 'minMac' | 'followUp'> {
  readonly log?: Log;
}

export const STUDY_OPTIONS: OptionTable<StudyOptions> = {
  ...TRAIT_OPTIONS,
  ...KINSHIP_OPTIONS,
  ...TEST_OPTIONS,
  maskRule: 'text',
  minMac: 'number',
  followUp: 'number',
  log: 'log',
};

/** What a job must know of the genotypes before it decodes any. */
export interface GenotypeKind {
  readonly sampleCount: number;
  readonly encoding: Encoding;
  readonly countsAlleles: boolean;
  readonly decodeBytes: number;
  /** Whether several groups of traits use each variant, so that a thread should remember what it decodes. */
  readonly isReread?: boolean;
}

/** Traits, null models, splits and settings: all that the operators need beside genotypes and sets. */
export interface Study {
  readonly traitNames: readonly string[];
  readonly summaries: readonly TraitSummary[];
  /** @internal */ readonly samples: SampleIds;
  /** @internal */ readonly sexes?: () => Promise<Uint8Array | undefined>;
  /** @internal */ readonly traits: readonly Trait[];
  /** @internal */ readonly groups: readonly TraitGroup[];
  /** @internal By group. */ readonly outlines: readonly GroupOutline[];
  /** @internal */ readonly settings: Settings;
  /** @internal */ readonly kind: GenotypeKind;
  /** @internal */ readonly weights: VariantWeights | undefined;
  /** @internal */ readonly screen: ScreenFunction | undefined;
  /** @internal */ readonly leavesOutChromosomes: boolean;
  /** @internal The scores, where the genotypes are only a reference panel. */
  readonly gwas?: LoadedGwas;
  /** @internal */ readonly models: StudyModels;
}
