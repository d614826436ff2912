import { InputError } from '../errors.js';

const BAD_PATHS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist. Create the folder, or choose another path.',
  ENOTDIR: 'part of the path is not a folder. Choose another path.',
  EISDIR: 'it is a folder. Give the name of a file.',
  EACCES: 'permission is denied. Choose a folder that you may write to.',
  EPERM: 'permission is denied. Choose a folder that you may write to.',
  EROFS: 'the file system is read-only. Choose a folder that you may write to.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
};

const NO_ROOM: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space, or write to another disk.',
  EDQUOT: 'your disk quota is used up. Free some space, or write to another disk.',
  EFBIG: 'it has reached the limit on the size of a file. Raise the limit (ulimit -f), or write to another disk.',
};

/** Words the system's refusal to write `path`. A bad path is the user's input; a full disk is not. */
export function outputError(path: string, cause: unknown): unknown {
  const code = (cause as NodeJS.ErrnoException | undefined)?.code ?? '';
  if (code in BAD_PATHS) return new InputError(`Cannot write ${path}: ${BAD_PATHS[code]}`, { cause });
  if (code in NO_ROOM) return new Error(`Cannot write ${path}: ${NO_ROOM[code]}`, { cause });
  return cause;
}
