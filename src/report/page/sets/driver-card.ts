import type { Finding, MaskResult } from '../../report-data.js';
import { card, factList } from '../dom.js';
import { effectHeading, formatEffect } from '../effects.js';
import { formatCount, formatP, MISSING, testName } from '../format.js';
import { LEVEL } from '../multiple-testing.js';
import type { View } from '../view.js';

/** What each part of the omnibus finds. */
const PARTS = new Map([
  ['cct', 'one strong variant'],
  ['ridge', 'many effects'],
  ['burden', 'rare effects in one direction'],
  ['skat', 'rare effects in either direction'],
  ['pairs', 'two variants together'],
  ['dc', 'variants that the splits selected'],
]);

const spelledOut = (names: string | undefined): string | undefined =>
  names?.replace(/(?<=^|,)collapsed:(\d+)(?=,|$)/, '$1 rare variants merged into one').replaceAll(',', ', ');

function strongestMask(masks: readonly MaskResult[], test: string): MaskResult | undefined {
  const tested = masks.filter(({ isControl, scores }) => !isControl && scores[test] != null);
  return tested.sort((a, b) => (b.scores[test] ?? 0) - (a.scores[test] ?? 0))[0];
}

export function driverCard({ trait }: View, row: number, finding: Finding): HTMLElement | undefined {
  const { masks, effect, givenLead } = finding;
  const best = trait.bestMask[row];
  const omniMask = strongestMask(masks, 'omni');
  const pairMask = strongestMask(masks, 'pairs');
  const within = (mask?: MaskResult): string => (mask && mask.name !== best ? `, in ${mask.name}` : '');
  const { omniPart, omniVariants } = omniMask ?? finding;
  // Some part leads even where nothing was found, and with one variant all parts are the same test.
  const isTelling = (trait.scores.omni?.[row] ?? 0) >= LEVEL && (omniMask?.variants ?? trait.variants[row]) !== 1;
  const meaning = isTelling && PARTS.get(omniPart ?? '');
  const facts: [string, string | null | undefined][] = [
    ['Best mask', best],
    [`Omnibus part${within(omniMask)}`, omniPart && testName(omniPart) + (meaning ? `: ${meaning}` : '')],
    [omniPart === 'pairs' ? 'Its pair' : 'Its leading variant', spelledOut(omniVariants)],
    [`Best pair${within(pairMask)}`, omniPart === 'pairs' ? undefined : spelledOut((pairMask ?? finding).bestPair)],
    [effectHeading(trait.effectScale), effect && formatEffect(effect, trait.effectScale)],
    ['Carriers', formatCount(finding.carriers ?? null)],
    ['Cases among them', formatCount(finding.caseCarriers ?? null)],
    [`${testName(givenLead?.test ?? '')} p given the lead variant`, givenLead && formatP(givenLead.score)],
  ];
  const known = facts.flatMap(([name, value]) => (value && value !== MISSING ? [[name, value] as const] : []));
  return known.length > 0 ? card('What drove it', [], factList(known, 'inline')) : undefined;
}
