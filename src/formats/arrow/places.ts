import type { BatchLayout } from './messages.js';
import type { ArrowField } from './schema.js';

/** An array's first node, buffer and count of view buffers in its batch. */
export interface Place {
  readonly node: number;
  readonly buffer: number;
  readonly view: number;
}

export const FIRST_PLACE: Place = { node: 0, buffer: 0, view: 0 };

export function firstChildPlace(field: ArrowField, place: Place, batch: BatchLayout): Place {
  const hasViews = field.type === 'utf8View' || field.type === 'binaryView';
  const buffer = place.buffer + field.bufferCount + (hasViews ? batch.viewBuffers[place.view] : 0);
  return { node: place.node + 1, buffer, view: place.view + Number(hasViews) };
}

export function placeAfter(field: ArrowField, place: Place, batch: BatchLayout): Place {
  return field.children.reduce((next, child) => placeAfter(child, next, batch), firstChildPlace(field, place, batch));
}
