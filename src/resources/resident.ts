import { readFileSync } from 'node:fs';

/** The most memory that this process has had resident. */
export function peakResidentBytes(): number {
  if (process.platform === 'linux') {
    // On Linux, getrusage also counts what the parent held when it started this process.
    try {
      const kilobytes = /^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1];
      if (kilobytes) return 1024 * Number(kilobytes);
    } catch {
      return process.memoryUsage.rss();
    }
  }
  return 1024 * process.resourceUsage().maxRSS;
}
