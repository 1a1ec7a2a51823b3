import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { check, emit, explain, OptionError, parse, verify } from '../../dist/index.js';
import { VERIFIED } from '../support/command.js';
import { childrenOf, survivors } from '../support/solvers.js';

test('parse reports on a text under its name', async () => {
  const { source, program, diagnostics } = await parse({ file: 'buffer', text: '\nstruct {' });
  expect([source.file, program]).toEqual(['buffer', undefined]);
  expect(diagnostics[0].span.start).toEqual({ line: 2, column: 8 });
});

test('an input may be a file URL', async () => {
  const url = pathToFileURL(VERIFIED);
  for (const input of [url, url.href]) expect((await parse(input)).program.source.file).toBe(resolve(VERIFIED));
});

test.each([
  [verify, { jobs: 0 }, 'jobs must be a whole number'],
  [verify, { timeOut: 5 }, 'timeOut is not an option of verify; did you mean `timeout`?'],
  [verify, { spurious: 'no' }, 'spurious must be true or false'],
  [verify, { search: null }, 'search must be true or false'],
  [verify, { defines: { N: 1.5 } }, 'defines must give N a whole number'],
  [verify, { defines: new Map() }, 'defines must be an object'],
  [verify, { includePaths: 'here' }, 'includePaths must be an array'],
  [verify, { signal: new AbortController() }, 'signal must be an AbortSignal'],
  [verify, { workspace: {} }, 'workspace must be a Workspace'],
  [verify, { cache: true }, 'cache must be a path'],
  [verify, null, 'options must be an object'],
  [parse, { infr: true }, 'did you mean `infer`?'],
  [explain, { vc: 3 }, 'vc must be a string'],
  [emit, {}, 'out must name a directory'],
  [emit, { out: new URL('data:,') }, 'out must be a path or a file URL'],
  [check, { spurious: false }, 'spurious is not an option of check'],
])('%p rejects %j', async (call, options, problem) => {
  const error = await call(VERIFIED, options).catch((reason) => reason);
  expect(error).toBeInstanceOf(OptionError);
  expect(error.message).toContain(problem);
});

test.each([undefined, { file: 'f' }, { path: 'f', text: '' }])('the input %j rejects', async (input) => {
  await expect(verify(input)).rejects.toThrow(OptionError);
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
