import type { Observable, Observer, Subscription } from 'rxjs';

/** Whose `listen` is subscribing, and whose `send` is emitting. Both are set only for the length of that call. */
let listening: Account | undefined;
let sending: Account | undefined;

function within<Result>(listener: Account | undefined, sender: Account | undefined, call: () => Result): Result {
  const outer = [listening, sending];
  listening = listener;
  sending = sender;
  try {
    return call();
  } finally {
    [listening, sending] = outer;
  }
}

/**
 * Backpressure for RxJS, which has none. Each operator that queues data counts it in an account, and whatever produces
 * data waits for room in the accounts that it supplies. Only queues count, so an item dropped by a plain `filter` stalls
 * nothing.
 *
 * One account supplies another if it is opened inside that one's `listen`, or sends it an item. So the links follow the
 * pipeline's own shape, through any operators between, and pipelines that share a runtime never wait for one another.
 */
export class Account {
  /** Whether an operator before this one was unsubscribed before its end, as by `take`. Known once the input ends. */
  cutShort = false;
  /** What the stream started from, where it started from an account. Known once the input ends. */
  origin: object | undefined;
  private bytes = 0;
  private items = 0;
  private ended = false;
  private closed = false;
  private readonly suppliers = new Set<Account>();
  private readonly consumers = new Set<Account>();
  private waiting: (() => void)[] = [];

  /** It is full with `mostItems`. It waits while the accounts after it together hold `byteLimit`. */
  constructor(
    private readonly mostItems: number,
    private readonly byteLimit: number,
  ) {
    if (listening) this.supply(listening);
  }

  /** Subscribes to the operator's input. What the observer subscribes to in its turn is a pipeline of its own. */
  listen<Item>(input: Observable<Item>, observer: Observer<Item>): Subscription {
    const next = (item: Item): void => {
      sending?.supply(this);
      within(undefined, undefined, () => observer.next(item));
    };
    const complete = (): void => {
      for (const supplier of this.suppliers) this.learnFrom(supplier);
      within(undefined, undefined, () => observer.complete());
    };
    return within(this, undefined, () => input.subscribe({ next, error: (error) => observer.error(error), complete }));
  }

  send<Item>(output: Observer<Item>, item: Item): void {
    within(undefined, this, () => output.next(item));
  }

  /** Completes the output. A source that this starts, as `concat` does, takes over its place. */
  end(output: Observer<never>): void {
    this.ended = true;
    const [consumer] = this.consumers;
    within(consumer, undefined, () => output.complete());
  }

  hold(bytes: number): void {
    this.bytes += bytes;
    this.items++;
  }

  release(bytes: number): void {
    this.bytes -= bytes;
    this.items--;
    this.wake();
  }

  /** Waits until the operators after this one can take more. They drain without new input, so the wait always ends. */
  async room(): Promise<void> {
    while (!this.closed && this.isCrowded()) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  close(): void {
    this.closed = true;
    this.wake();
    for (const consumer of this.consumers) {
      consumer.learnFrom(this);
      consumer.suppliers.delete(this);
    }
    for (const supplier of this.suppliers) supplier.consumers.delete(this);
  }

  private supply(consumer: Account): void {
    if (this.closed || this.consumers.has(consumer)) return;
    // A loop through a Subject must not make an account wait for itself.
    if (consumer.reach('consumers').has(this)) return;
    this.consumers.add(consumer);
    consumer.suppliers.add(this);
  }

  private learnFrom(supplier: Account): void {
    for (const account of supplier.reach('suppliers')) {
      this.cutShort ||= account.cutShort || !account.ended;
      this.origin ??= account.origin;
    }
  }

  /** This account, and all before or after it. */
  private reach(way: 'suppliers' | 'consumers'): Set<Account> {
    const found = new Set<Account>([this]);
    for (const account of found) for (const next of account[way]) found.add(next);
    return found;
  }

  private wake(): void {
    for (const account of this.reach('suppliers')) for (const resolve of account.waiting.splice(0)) resolve();
  }

  private isCrowded(): boolean {
    const [, ...later] = this.reach('consumers');
    const bytes = later.reduce((total, account) => total + account.bytes, 0);
    return bytes >= this.byteLimit || later.some((account) => account.items >= account.mostItems);
  }
}
