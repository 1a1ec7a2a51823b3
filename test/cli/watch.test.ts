import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { watch } from '../../src/cli/watch.js';
import { hindsight, REFUTED, VERIFIED } from '../support/command.js';
import { useScratch } from '../support/scratch.js';
import { childrenOf, survivors, until } from '../support/solvers.js';

const scratch = useScratch();

test('each save gets a verdict, however the editor saves, until a signal ends it all', async () => {
  const file = join(scratch(), 'edited.hind');
  const [right, wrong] = [VERIFIED, REFUTED].map((path) => readFileSync(path, 'utf8'));
  writeFileSync(file, right);
  const run = hindsight(['verify', file, '--watch', '--json']);
  const lines = createInterface({ input: run.stdout })[Symbol.asyncIterator]();
  const verdicts = [];
  for (const save of [
    () => {},
    () => writeFileSync(file, 'struct {'),
    () => (writeFileSync(`${file}~`, wrong), renameSync(`${file}~`, file)),
    () => rmSync(file),
    () => writeFileSync(file, right),
  ]) {
    save();
    verdicts.push(JSON.parse((await lines.next()).value).verdict);
  }
  expect(verdicts).toEqual(['verified', 'bad-input', 'refuted', 'bad-input', 'verified']);
  const children = childrenOf(run.pid);
  run.kill('SIGINT');
  expect(await run).toMatchObject({ signal: 'SIGINT', stderr: '' });
  expect(survivors(children)).toEqual([]);
});

test('a save cancels the run that it makes stale, and a header counts as a save', async () => {
  const [file, header] = ['main.c', 'list.h'].map((name) => join(scratch(), name));
  writeFileSync(header, 'one');
  writeFileSync(file, 'slow');
  const seen = [];
  const run = (path, signal) =>
    new Promise((resolve, reject) => {
      seen.push([path, header].map((each) => readFileSync(each, 'utf8')).join(' '));
      if (seen.length === 1) signal.addEventListener('abort', reject);
      else resolve({ verdict: 'verified', included: [{ file: header }] });
    });
  const controller = new AbortController();
  const watching = watch([file], [], { run, onIdle() {} }, controller.signal);
  await until(() => seen.length === 1);
  writeFileSync(file, 'quick');
  await until(() => seen.length === 2);
  writeFileSync(header, 'another');
  await until(() => seen.length === 3);
  controller.abort();
  await expect(watching).rejects.toMatchObject({ name: 'AbortError' });
  expect(seen).toEqual(['slow one', 'quick one', 'quick another']);
});
