export * from './arrange';
export * from './call-counts';
export * from './carriers';
export * from './contour';
export * from './families';
export * from './firth';
export * from './gather';
export { sortList, spreadList } from './lists';
export * from './low-rank';
export * from './ratio-contour';
export * from './resampling';
export * from './residual-cumulants';
export * from './short-products';
export * from './spectrum';
export * from './subsamples';

export function heapBase(): usize {
  return __heap_base;
}
