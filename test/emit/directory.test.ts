import { mkdirSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { replaceContents } from '../../src/emit/directory.js';
import { printManifest, sha256 } from '../../src/emit/manifest.js';
import { OutputError } from '../../src/emit/output.js';
import { contentsOf, useScratch } from '../support/scratch.js';

const scratch = useScratch();

function withManifest(files) {
  const hashes = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, sha256(text)]));
  const source = { path: 'list.hind', sha256: '' };
  return {
    ...files,
    'manifest.json': printManifest({ format: 'vcs', source, options: {}, conditions: [], files: hashes }),
  };
}

const write = (directory, files) => replaceContents(directory, new Map(Object.entries(files)));
const OLD = withManifest({ 'kept.smt2': 'old', 'stale.smt2': 'old' });
const NEW = withManifest({ 'kept.smt2': 'new', 'added.smt2': 'new' });

function emitted() {
  const directory = join(scratch(), 'not', 'yet');
  write(directory, OLD);
  return directory;
}

test('leaves no stale files, and keeps what the user added', () => {
  const directory = emitted();
  writeFileSync(join(directory, 'mine.smt2'), 'mine');
  write(directory, NEW);
  expect(contentsOf(directory)).toEqual({ ...NEW, 'mine.smt2': 'mine' });
});

test('sets edited files aside, every time', () => {
  const directory = emitted();
  for (const edit of ['first', 'second']) {
    writeFileSync(join(directory, 'kept.smt2'), edit);
    write(directory, NEW);
  }
  expect(contentsOf(directory)).toEqual({ ...NEW, 'kept.smt2.edited': 'first', 'kept.smt2.edited-2': 'second' });
});

test('will not overwrite a file that the user added', () => {
  const directory = emitted();
  writeFileSync(join(directory, 'added.smt2'), 'mine');
  expect(() => write(directory, NEW)).toThrow(/will not overwrite .*added.smt2/);
  expect(contentsOf(directory)).toEqual({ ...OLD, 'added.smt2': 'mine' });
});

test.each([
  ['no manifest', { 'notes.txt': 'mine' }],
  ["another tool's manifest", { 'manifest.json': '{"files":{}}' }],
  ['a manifest that is not JSON', { 'manifest.json': 'mine' }],
  ['a manifest that points outside', { 'manifest.json': withManifest({ '../x.smt2': '' })['manifest.json'] }],
])('refuses a directory with %s', (_, files) => {
  const directory = scratch();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
  expect(() => write(directory, NEW)).toThrow(OutputError);
  expect(contentsOf(directory)).toEqual(files);
});

test('refuses a file', () => {
  const directory = scratch();
  writeFileSync(join(directory, 'file'), 'mine');
  expect(() => write(join(directory, 'file'), NEW)).toThrow(/cannot write to .*file: not a directory/);
});

test.each([
  ['while writing', `${'long'.repeat(100)}.smt2`],
  ['while moving', `${'x'.repeat(248)}.smt2`],
])('a failure %s leaves the old contents whole', (stage, name) => {
  const directory = scratch();
  // A name of 253 characters can be written, but not moved out of the way under a longer one.
  const old = withManifest({ 'a.smt2': 'old', ...(stage === 'while moving' ? { [name]: 'old' } : {}) });
  write(directory, old);
  expect(() => write(directory, withManifest({ 'a.smt2': 'new', [name]: 'new' }))).toThrow(/name too long/);
  expect(contentsOf(directory)).toEqual(old);
});

test('follows a link to a directory', () => {
  const root = scratch();
  mkdirSync(join(root, 'real'));
  symlinkSync('real', join(root, 'link'));
  write(join(root, 'link'), OLD);
  write(join(root, 'link'), NEW);
  expect(readlinkSync(join(root, 'link'))).toBe('real');
  expect(contentsOf(join(root, 'real'))).toEqual(NEW);
});
