import { readSystemFile } from './cores.js';

/** Without it, Node reserves 10 GB of addresses for each WebAssembly memory, in place of checking bounds. */
export const BOUNDS_CHECK_FLAG = '--disable-wasm-trap-handler';

export const checksBounds = (): boolean =>
  [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(/\s+/)].includes(BOUNDS_CHECK_FLAG);

/** The limit of `ulimit -v` in bytes, if there is one. */
export function addressLimit(): number | undefined {
  const bytes = /^Max address space\s+(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1];
  return bytes === undefined ? undefined : Number(bytes);
}

export const addressesInUse = (): number =>
  1024 * Number(/^VmSize:\s*(\d+)/m.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0);

/** The V8 flag that bounds each WebAssembly memory, and so the addresses reserved for it. */
export const wasmLimitFlag = (bytes: number): string =>
  `--wasm-max-mem-pages=${Math.min(2 ** 15, Math.ceil(bytes / 2 ** 16))}`;

/** As `ulimit -v` takes it, in KiB, rounded up to half a GiB. */
export function ulimitOf(bytes: number): string {
  const gibibytes = Math.ceil(bytes / 2 ** 29) / 2;
  return `ulimit -v ${gibibytes * 2 ** 20} (${gibibytes}G)`;
}

/** Whether the system refused an allocation. That says nothing about the data in hand. */
export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof Error &&
  /out of memory|allocation failed|(could not|cannot) allocate|Memory\.grow|ENOMEM/i.test(error.message);
