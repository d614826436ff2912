const adopted = new WeakSet<Error>();

/** Bad input or usage. Its message names the file, the place, the cause and the remedy; the command exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must not claim every InputError
    const { prototype } = this;
    if (Object.prototype.isPrototypeOf.call(prototype, value as object)) return true;
    return prototype === InputError.prototype && adopted.has(value as Error);
  }
}

/** Makes a TypeError or RangeError an InputError as well, for programs that catch it by its own class. */
export function asInputError(error: Error): Error {
  adopted.add(Object.assign(error, { name: 'InputError' }));
  return error;
}

/** One set cannot be tested. The message goes into that set's `status`, and the scan goes on. */
export class UntestableError extends Error {
  override readonly name = 'UntestableError';
}

/** Whether a reason for a missing p is one that more memory would remove. */
export const asksForMemory = (reason: string): boolean => /--memory|the memory allows/.test(reason);

/** Gives the reason if `work` finds its set untestable. */
export async function reasonIfUntestable<Result>(work: () => Promise<Result>): Promise<Result | string> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof UntestableError) return error.message;
    throw error;
  }
}
