import type { Family } from '../../stats/null-models/null-model.js';
import type { BlockPlan } from '../../study/splits.js';
import { holdsBlock, type Layout, type NullModels } from '../model/layout.js';
import { trainingHalf, WORD } from '../model/shapes.js';

// A layout holds all of its null model, in block order. The few fits that need the samples' own order take it back out.

/** One trait's null model. A mean that the layout lacks is given as the working weight, which for a count it is. */
export function nullModelsOf(layout: Layout, family: Family, trait: number): NullModels {
  const { places, order, rows, shapes } = layout;
  const { rank, width } = shapes;
  const values = new Float64Array(places.length * rank);
  const [mean, residuals, weights] = [0, 1, 2].map(() => new Float64Array(places.length));
  for (let sample = 0; sample < places.length; sample++) {
    const place = places[sample];
    weights[sample] = layout.weights[place];
    mean[sample] = layout.means?.[place] ?? weights[sample];
    residuals[sample] = rows[place * width + rank + trait];
    for (let column = 0; column < rank; column++)
      values[sample * rank + column] = rows[place * width + column] / weights[sample];
  }
  const samples = Int32Array.from(places, (place) => order[place]);
  return { family, samples, design: { rank, values }, fits: [{ mean, residuals, weights }] };
}

/** The deal of samples into blocks and splits that a layout was built from. */
export function planOf(layout: Layout): BlockPlan {
  const { places, filled, blockStarts, blockSizes } = layout;
  const blockOfWord = new Int32Array(filled.length);
  for (const block of blockSizes.keys()) blockOfWord.fill(block, blockStarts[block], blockStarts[block + 1]);
  return {
    blockOf: Int32Array.from(places, (place) => blockOfWord[Math.floor(place / WORD)]),
    blockCount: blockSizes.length,
    training: Array.from({ length: layout.splitCount }, (_, split) =>
      Uint8Array.from(blockSizes, (_, block) => Number(holdsBlock(layout, trainingHalf(split), block))),
    ),
  };
}
