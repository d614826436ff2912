/** Where a library call tells what it did. Messages are whole sentences for the user. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

export const SILENT: Log = { info: () => {}, warn: () => {} };
