/** Bad input or usage. Its message names the file, the place, the cause and the remedy; the command exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** One set cannot be tested. The message goes into that set's `status`, and the scan goes on. */
export class UntestableError extends Error {
  override readonly name = 'UntestableError';
}
