import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 has one optimising compiler, and with its defaults that takes a third of a short scan, mostly by compiling the
 * same functions again inside each caller. Later versions have a cheaper tier first, and other flags.
 */
export function tuneCompiler(): void {
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString('--max-inlined-bytecode-size=60 --interrupt-budget=400000 --no-turbo-loop-peeling');
}
