/** Where a library call tells what it did. Messages are whole sentences for the user. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

export const SILENT: Log = { info: () => {}, warn: () => {} };

/** The same log, which also keeps its warnings for a run's summary. */
export function keepingWarnings(given: Log = SILENT): { log: Log; warnings: string[] } {
  const warnings: string[] = [];
  const warn = (message: string): void => {
    warnings.push(message);
    given.warn(message);
  };
  return { log: { info: (message) => given.info(message), warn }, warnings };
}
