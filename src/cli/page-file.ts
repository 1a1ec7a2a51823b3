import { randomUUID } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { OutputError, writing } from '../emit/output.js';

const OUR_PAGE = /^<!doctype html>[^]*<meta name="generator" content="hindsight/i;
const HEAD_BYTES = 1024;

function headOf(path: string): string {
  const head = Buffer.alloc(HEAD_BYTES);
  const file = openSync(path, 'r');
  try {
    return head.toString('utf8', 0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

/** Throws unless the path is free, an empty file or one of our pages. Returns it with any link followed. */
export function claimPage(path: string, input: string): string {
  return writing(path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    const target = existing ? realpathSync(path) : resolve(path);
    if (target === (existsSync(input) ? realpathSync(input) : resolve(input)))
      throw new OutputError(`will not overwrite ${path}: it is the program`);
    if (existing && !(existing.isFile() && (existing.size === 0 || OUR_PAGE.test(headOf(path)))))
      throw new OutputError(`will not overwrite ${path}: it is not a page that hindsight wrote`);
    if (existing) accessSync(path, constants.W_OK);
    return target;
  });
}

export function writePage(path: string, input: string, html: string): void {
  const target = claimPage(path, input);
  writing(path, () => {
    mkdirSync(dirname(target), { recursive: true });
    const draft = join(dirname(target), `.hindsight-${randomUUID()}`);
    try {
      writeFileSync(draft, html, { flag: 'wx' });
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
