import { InputError } from '../errors.js';
import type { Bytes } from './bytes.js';
import { isBlank, type Row, type Separator, splitCells } from './cells.js';
import { decodeText, splitLines } from './lines.js';

/** A quoted cell may hold line breaks, but one that runs on for longer is a stray quote. */
const MOST_LINES_IN_A_CELL = 100;

const OPENING_LINES = 200;
const OPENING_CHARACTERS = 2 ** 20;

export interface TextFile {
  /** The first lines that are not blank, from which the layout is recognised. */
  readonly opening: readonly { readonly line: number; readonly text: string }[];
  /** The rows, blank ones left out. Call it once. */
  rows(request: RowRequest): AsyncGenerator<Row[]>;
}

interface RowRequest {
  readonly firstLine: number;
  readonly separator: Separator;
  /** Sees each line before it is split. */
  isIgnored(text: string): boolean;
  /** Flags the columns that are not needed. */
  readonly skipped?: readonly boolean[];
  /** May deal with a line itself, where no earlier row is still to be handed over. */
  readonly isTaken?: (text: string, line: number) => boolean;
}

export async function openText(bytes: Bytes, name: string): Promise<TextFile> {
  const blocks = decodeText(bytes, name);
  const opening: { line: number; text: string }[] = [];
  let held: string[] = [];
  let heldFrom = 1;
  for (
    let characters = 0;
    opening.length < 3 || (opening.length < OPENING_LINES && characters < OPENING_CHARACTERS);
  ) {
    const next = await blocks.next();
    if (next.done) break;
    if (opening.length === 0) [heldFrom, held] = [heldFrom + held.length, []];
    for (const text of splitLines(next.value)) {
      // Lines of `##` are the metadata of VCF, GFF and their kin. `sep=;` is a hint that Excel takes.
      const isContent = opening.length < OPENING_LINES && !isBlank(text) && !/^(##|"?sep=."?$)/.test(text);
      if (isContent) opening.push({ line: heldFrom + held.length, text });
      if (isContent) characters += text.length;
      held.push(text);
    }
  }

  async function* batches(): AsyncGenerator<string[]> {
    yield held.splice(0);
    for await (const text of blocks) yield splitLines(text);
  }

  async function* rows({ firstLine, separator, isIgnored, skipped, isTaken }: RowRequest): AsyncGenerator<Row[]> {
    let line = heldFrom - 1;
    let open: { line: number; text: string } | undefined;
    const unclosed = (at: number): InputError =>
      new InputError(`${name}, line ${at}: a quotation mark is never closed. Close or remove it.`);
    for await (const lines of batches()) {
      const batch: Row[] = [];
      for (const text of lines) {
        if (++line < firstLine || (open === undefined && (isBlank(text) || isIgnored(text)))) continue;
        if (open === undefined && batch.length === 0 && isTaken?.(text, line)) continue;
        const start = open?.line ?? line;
        const whole: string = open ? `${open.text}\n${text}` : text;
        const cells = splitCells(whole, separator, skipped);
        if (cells) batch.push({ line: start, cells });
        else if (line - start >= MOST_LINES_IN_A_CELL) throw unclosed(start);
        open = cells ? undefined : { line: start, text: whole };
      }
      yield batch;
    }
    if (open) throw unclosed(open.line);
  }

  return { opening, rows };
}
