import { detach } from '../tables/lines.js';

const MOST_EXAMPLES = 3;

/** A count, with the first few of what was counted. */
export class Examples {
  count = 0;
  private readonly first: string[] = [];

  add(name: string): void {
    if (this.count++ < MOST_EXAMPLES) this.first.push(detach(name));
  }

  toString(): string {
    return `such as ${this.first.join(', ')}`;
  }
}
