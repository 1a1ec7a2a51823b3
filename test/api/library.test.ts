import { execa } from 'execa';
import { OptionError, parse, verify } from '../../dist/index.js';
import { VERIFIED } from '../support/command.js';
import { childrenOf, survivors } from '../support/solvers.js';

test('parse reports on a text under its name', async () => {
  const { source, program, diagnostics } = await parse({ file: 'buffer', text: '\nstruct {' });
  expect([source.file, program]).toEqual(['buffer', undefined]);
  expect(diagnostics[0].span.start).toEqual({ line: 2, column: 8 });
});

test('an invalid option rejects', async () => {
  await expect(verify(VERIFIED, { jobs: 0 })).rejects.toThrow(OptionError);
});

test('an abort rejects with its reason, once the solvers have ended', async () => {
  const controller = new AbortController();
  let children;
  const onProgress = () => {
    children = survivors(childrenOf(process.pid));
    controller.abort('enough');
  };
  await expect(verify(VERIFIED, { signal: controller.signal, onProgress })).rejects.toBe('enough');
  expect(children).not.toEqual([]);
  expect(survivors(children)).toEqual([]);
});

test('the host hears of progress, and exits by itself', async () => {
  const input = `
    import { verify } from 'hindsight';
    const phases = new Set();
    const { verdict } = await verify('${VERIFIED}', { onProgress: ({ phase }) => phases.add(phase) });
    console.log(verdict, ...phases);`;
  const { stdout } = await execa(process.execPath, ['--input-type=module'], { input, timeout: 100_000 });
  expect(stdout).toMatch(/^verified search .*inference.* final-check/);
});
