import type { Log } from '../src/log.js';
import { printableLines } from './printable.js';

const REDRAW_MS = 200;
const FIRST_PLAIN_LINE_MS = 5_000;
const LONGEST_SILENCE_MS = 300_000;
const BAR_WIDTH = 24;
export const CLEAR_LINE = '\r\u001b[K';

interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (milliseconds < 9_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

/** Messages and progress on standard error. When quiet, only warnings get through. */
export class Terminal implements Log {
  private readonly interactive: boolean;
  private start?: { readonly time: number; readonly fraction: number };
  private nextDrawing = 0;
  private barShown = false;

  constructor(
    private readonly quiet = false,
    private readonly screen: Screen = process.stderr,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.interactive = screen.isTTY === true && process.env.TERM !== 'dumb';
  }

  readonly info = (message: string): void => {
    if (!this.quiet) this.print(message);
  };

  readonly warn = (message: string): void => this.print(`warning: ${message}`);

  /** A bar on a terminal; elsewhere plain lines, ever more rarely. Call it as often as you like. */
  progress(fraction: number | undefined, detail: string | (() => string)): void {
    if (this.quiet) return;
    const time = this.now();
    if (!this.start) {
      this.start = { time, fraction: fraction ?? 0 };
      this.nextDrawing = time + (this.interactive ? 0 : FIRST_PLAIN_LINE_MS);
    }
    if (time < this.nextDrawing) return;
    const elapsed = time - this.start.time;
    this.nextDrawing = time + (this.interactive ? REDRAW_MS : Math.min(elapsed, LONGEST_SILENCE_MS));
    const done = Math.min(1, fraction ?? 0);
    const gained = done - this.start.fraction;
    const parts = fraction === undefined ? [] : [`${Math.floor(100 * done)}%`];
    if (gained > 0 && elapsed >= 1000) parts.push(`${formatDuration((elapsed * (1 - done)) / gained)} left`);
    const text = [...parts, typeof detail === 'string' ? detail : detail()].join(', ');
    if (!this.interactive) this.print(text);
    else this.draw(fraction === undefined ? text : `${'█'.repeat(done * BAR_WIDTH).padEnd(BAR_WIDTH, '░')} ${text}`);
  }

  /** Takes the bar away. */
  readonly clear = (): void => {
    if (!this.barShown) return;
    this.barShown = false;
    process.off('exit', this.clear);
    this.screen.write(CLEAR_LINE);
  };

  private draw(line: string): void {
    if (!this.barShown) process.prependListener('exit', this.clear);
    this.barShown = true;
    // A line that wraps cannot be drawn over.
    this.screen.write(CLEAR_LINE + line.slice(0, (this.screen.columns || 80) - 1));
  }

  private print(message: string): void {
    this.clear();
    this.screen.write(`${printableLines(message)}\n`);
  }
}
