export * from './arrange';
export * from './call-counts';
export * from './carriers';
export * from './contour';
export * from './gather';
export * from './halves';
export * from './low-rank';
export * from './resampling';
export * from './spectrum';

export function heapBase(): usize {
  return __heap_base;
}
