import { spawn } from 'node:child_process';
import { fstatSync } from 'node:fs';
import { addressLimit, BOUNDS_CHECK_FLAG, checksBounds, wasmLimitFlag } from '../src/resources/address-space.js';
import { SIGNALS } from './signals.js';

const LAUNCHER = 'CAUCHYFLOW_LAUNCHER';
/** Until a scan has its plan, each WebAssembly memory may reserve this share of the limit. */
const WASM_SHARE = 1 / 16;

/** A shell's `<(…)` is a descriptor that the new process must get under the same number. */
function descriptors(): ('inherit' | 'ignore' | number)[] {
  const stdio: ('inherit' | 'ignore' | number)[] = ['inherit', 'inherit', 'inherit'];
  for (const argument of process.argv) {
    const descriptor = Number(/\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(argument)?.[1]);
    try {
      if (descriptor > 2 && fstatSync(descriptor)) stdio[descriptor] = descriptor;
    } catch {
      // The reader of that argument says what is wrong with it.
    }
  }
  return Array.from(stdio, (entry) => entry ?? 'ignore');
}

/** SIGKILL cannot be passed on, so the new process looks whether the first is still there. */
function followLauncher(): void {
  const launcher = process.env[LAUNCHER];
  if (launcher === undefined) return;
  setInterval(() => process.ppid === Number(launcher) || process.kill(process.pid, 'SIGKILL'), 100).unref();
}

/**
 * Under `ulimit -v`, runs the command again in a Node that reserves few addresses, which can only be asked for at its
 * start. True if it did: this process then only waits, and ends as the other does.
 */
export function relaunchIfLimited(): boolean {
  followLauncher();
  const limit = addressLimit();
  if (limit === undefined || LAUNCHER in process.env) return false;
  if (!checksBounds() && !process.allowedNodeEnvironmentFlags.has(BOUNDS_CHECK_FLAG)) return false;
  const flags = [...process.execArgv, BOUNDS_CHECK_FLAG, wasmLimitFlag(WASM_SHARE * limit)];
  // glibc would reserve 64 MB for every thread that allocates.
  const env = { MALLOC_ARENA_MAX: '2', ...process.env, [LAUNCHER]: String(process.pid) };
  const child = spawn(process.execPath, [...flags, ...process.argv.slice(1)], { env, stdio: descriptors() });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    process.exitCode = code ?? 1;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
  return true;
}
