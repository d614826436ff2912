import { detach } from './lines.js';

const MOST_EXAMPLES = 3;

/** A count, with the first few of what was counted. */
export class Examples {
  count = 0;
  private readonly first: string[] = [];

  add(name: string): void {
    this.count++;
    if (this.first.length < MOST_EXAMPLES && !this.first.includes(name)) this.first.push(detach(name));
  }

  toString(): string {
    return `such as ${this.first.join(', ')}`;
  }
}
