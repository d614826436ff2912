/** What one operator has taken in and not yet passed on. */
export class Account {
  bytes = 0;
  items = 0;
  private closed = false;

  constructor(
    private readonly budget: Budget,
    private readonly downstream: readonly Account[],
    private readonly mostItems: number,
  ) {}

  hold(bytes: number): void {
    if (this.closed) return;
    this.bytes += bytes;
    this.items++;
  }

  release(bytes: number): void {
    if (this.closed) return;
    this.bytes -= bytes;
    this.items--;
    this.budget.wake();
  }

  /** Waits until the operators after this one can take more. They drain without new input, so the wait always ends. */
  async room(): Promise<void> {
    while (!this.closed && this.isCrowded()) await this.budget.change();
  }

  close(): void {
    this.closed = true;
    this.bytes = 0;
    this.items = 0;
    this.budget.forget(this);
  }

  private isCrowded(): boolean {
    let bytes = 0;
    for (const account of this.downstream) {
      if (account.items >= account.mostItems) return true;
      bytes += account.bytes;
    }
    return bytes >= this.budget.limit;
  }
}

/**
 * Backpressure for RxJS, which has none. Each operator that queues data counts it here, and whatever produces data waits
 * for room. Only queues count, so an item dropped by a plain `filter` stalls nothing. A pipeline subscribes from its end
 * to its source, so the accounts opened before an operator's own are those downstream of it.
 */
export class Budget {
  private readonly open = new Set<Account>();
  /** Accounts of the pipeline that is now subscribing. */
  private unsourced: Account[] = [];
  private waiting: (() => void)[] = [];

  constructor(readonly limit: number) {}

  /** For an operator. Call it before subscribing upstream. */
  openAccount(mostItems: number): Account {
    const account = new Account(this, [...this.unsourced], mostItems);
    this.open.add(account);
    this.unsourced.push(account);
    return account;
  }

  /** For a source, which completes a pipeline. One that follows another, as in `concat`, waits on every account. */
  openSource(): Account {
    const downstream = this.unsourced.length > 0 ? this.unsourced : [...this.open];
    this.unsourced = [];
    return new Account(this, downstream, Number.POSITIVE_INFINITY);
  }

  forget(account: Account): void {
    this.open.delete(account);
    this.unsourced = this.unsourced.filter((other) => other !== account);
    this.wake();
  }

  change(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  wake(): void {
    if (this.waiting.length > 0) for (const resolve of this.waiting.splice(0)) resolve();
  }
}
