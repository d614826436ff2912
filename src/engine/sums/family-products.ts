import { type Address, kernelArena } from '../../kernels/kernels.js';
import { familySquare, type Relatives } from '../../kinship/relatives.js';
import { DESCRIPTOR_BYTES } from './descriptors.js';
import { FamilyPanel, RangeCarriers } from './family-panel.js';
import { PANEL } from './gram-tiles.js';
import type { VariantGroup } from './variant-group.js';

// A mixed model's GᵀΣ⁻¹G is a weighted GᵀWG plus the terms within families, Gᵀ(H + Hᵀ)G, which are summed here. Rare and
// common variants take different paths, which add the same terms in the same order.

/** With this share of carriers, dense products cost less than visiting each pair of them. */
const COMMON = 1 / 8;
/** With this mean share, a set's carriers repay going through the families in tiles. */
const TILED = 1 / 32;

/** Adds gᵀ(H + Hᵀ)g of `count` arranged variants to their squares, which lie `stride` bytes apart. */
export function addFamilySquares(
  relatives: Relatives,
  variants: Address,
  count: number,
  squares: Address,
  stride: number,
): void {
  const arena = kernelArena();
  const size = relatives.firstOf.length;
  const descriptorOf = (member: number): Address => variants + DESCRIPTOR_BYTES * member;
  arena.scope(() => {
    const carriers = new RangeCarriers(size);
    const common: number[] = [];
    for (let member = 0; member < count; member++) {
      const { places, values } = carriers.view(descriptorOf(member));
      if (places.length > COMMON * size) common.push(member);
      else arena.doubles(squares + member * stride, 1)[0] += familySquare(relatives, places, values);
    }
    if (common.length === 0) return;
    const panel = new FamilyPanel(relatives, carriers);
    const sums = arena.zeros(PANEL * common.length);
    for (const _ of panel.tiles()) {
      for (let first = 0; first < common.length; first += PANEL) {
        const members = common.slice(first, first + PANEL);
        panel.clear();
        for (const [column, member] of members.entries()) panel.spread(descriptorOf(member), column);
        panel.multiply(1, false);
        for (const [column, member] of members.entries())
          panel.gather(descriptorOf(member), sums + 8 * PANEL * (first + column));
      }
    }
    const products = arena.doubles(sums, PANEL * common.length);
    for (const [at, member] of common.entries())
      arena.doubles(squares + member * stride, 1)[0] += 2 * products[PANEL * at + (at % PANEL)];
  });
}

/** Adds Gᵀ(H + Hᵀ)G to a group's GᵀWG, in which each member has one of `places`. */
export function addFamilyProducts(
  relatives: Relatives,
  group: VariantGroup,
  places: Int32Array,
  gram: Address,
): Promise<void> {
  return kernelArena().scopeAsync(async () => {
    const panel = new FamilyPanel(relatives, new RangeCarriers(relatives.firstOf.length));
    const all = [...places.keys()];
    const carriers = group.tallies.reduce((total, tally) => total + tally.carriers, 0);
    // Genotypes that are not kept would be decoded again for each tile.
    const isTiled = group.descriptors !== undefined && carriers > TILED * all.length * group.layout.places.length;
    if (!isTiled)
      await group.visit(all, (descriptor, member) => panel.expect(descriptor, 1 + Math.floor(places[member] / PANEL)));
    for (const _ of isTiled ? panel.tiles() : [undefined]) {
      for (let first = 0, sums = gram; first < all.length; sums += 8 * PANEL * (all.length - first), first += PANEL) {
        const later = all.filter((member) => places[member] >= first);
        const own = later.filter((member) => places[member] < first + PANEL);
        panel.clear();
        await group.visit(own, (descriptor, at) => panel.spread(descriptor, places[own[at]] - first));
        panel.multiply(isTiled ? 0 : 1 + first / PANEL, true);
        await group.visit(later, (descriptor, at) =>
          panel.gather(descriptor, sums + 8 * PANEL * (places[later[at]] - first)),
        );
      }
    }
  });
}
