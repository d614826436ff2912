import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 has one optimising compiler, and with its defaults that takes a third of a short scan, mostly by compiling the
 * same functions again inside each caller. A long loop also runs slowly for as long as its compilation waits for a core.
 * Later versions have a cheaper tier first.
 */
export function tuneCompiler(): void {
  if (!process.versions.node.startsWith('20.')) return;
  setFlagsFromString('--max-inlined-bytecode-size=60 --no-turbo-loop-peeling --no-concurrent-osr');
}
