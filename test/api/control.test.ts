import { Worker } from 'node:worker_threads';
import { resourcesOf } from '../../dist/api/resources.js';
import { emit, verify, Workspace } from '../../dist/index.js';
import { Thread } from '../../dist/worker/thread.js';
import { REFUTED, VERIFIED } from '../support/command.js';
import { contentsOf, useScratch } from '../support/scratch.js';
import { childrenOf, survivors } from '../support/solvers.js';

const scratch = useScratch();
let workspace;
beforeEach(() => (workspace = new Workspace()));
afterEach(() => workspace.close());

/** Makes the next call run in a thread with this code. */
function plant(code, options) {
  const worker = new Worker(code, { eval: true, ...options });
  resourcesOf(workspace).adopt(new Thread(worker), 'prover');
  return worker;
}

describe('a thread that computes without end', () => {
  test('is ended at the timeout, and the workspace serves on', async () => {
    const worker = plant('for (;;);');
    expect(await verify(VERIFIED, { workspace, timeout: 0.05 })).toMatchObject({
      verdict: 'unknown',
      diagnostics: [{ code: 'timeout' }],
    });
    expect(worker.threadId).toBe(-1);
    expect((await verify(REFUTED, { workspace })).verdict).toBe('refuted');
  });

  test('is ended by an abort', async () => {
    const worker = plant('for (;;);');
    await expect(verify(VERIFIED, { workspace, signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(worker.threadId).toBe(-1);
  });

  test('is ended with its workspace', async () => {
    plant('for (;;);');
    const running = verify(VERIFIED, { workspace });
    await workspace.close();
    expect(await running).toMatchObject({ verdict: 'error', diagnostics: [{ code: 'disturbed' }] });
    await expect(verify(VERIFIED, { workspace })).rejects.toThrow('not closed');
  });
});

test('a thread that runs out of memory is an error, not a crash of the host', async () => {
  plant('for (const all = []; ; ) all.push({ all });', { resourceLimits: { maxOldGenerationSizeMb: 16 } });
  expect(await verify(VERIFIED, { workspace })).toMatchObject({
    verdict: 'error',
    diagnostics: [{ code: 'out-of-memory' }],
  });
});

test('a workspace keeps its embedded solver, which earlier programs do not sway, until it is closed', async () => {
  const options = { workspace, solver: 'wasm', jobs: 1 };
  const [first, second] = [scratch(), scratch()];
  await emit(VERIFIED, { ...options, out: first });
  const children = survivors(childrenOf(process.pid));
  expect((await verify(REFUTED, { ...options, search: false })).verdict).toBe('unknown');
  await emit(VERIFIED, { ...options, out: second });
  expect(contentsOf(second)).toEqual(contentsOf(first));
  expect(children).not.toEqual([]);
  expect(survivors(children)).toEqual(children);
  await workspace.close();
  expect(survivors(children)).toEqual([]);
});
