export * from './arrange';
export * from './gather';
export * from './halves';
export * from './resampling';
export * from './saddlepoint';
export * from './spectrum';

export function heapBase(): usize {
  return __heap_base;
}
