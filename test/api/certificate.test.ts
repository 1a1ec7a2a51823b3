import { appendFileSync, copyFileSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { check, emit } from '../../dist/index.js';
import { printManifest } from '../../src/emit/manifest.js';
import { parseSExpressions } from '../../src/logic/sexpr.js';
import { REFUTED, SMALL_SET, VERIFIED } from '../support/command.js';
import { expectChcComp } from '../support/horn.js';
import { contentsOf, useScratch } from '../support/scratch.js';
import { fakeSolver, survivors, testWith } from '../support/solvers.js';

const scratch = useScratch();

async function emitted(file, options = {}) {
  const out = join(scratch(), 'out');
  const result = await emit(file, { out, ...options });
  return { out, result, manifest: JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8')) };
}

const codes = ({ verdict, diagnostics }) => [verdict, ...new Set(diagnostics.map(({ code }) => code))];

let list, counter;
beforeAll(async () => {
  list = await emitted(SMALL_SET, { jobs: 2 });
  counter = await emitted(VERIFIED);
});

describe('conditions', () => {
  for (const solver of ['wasm', 'z3', 'cvc5'])
    testWith(solver)(`${solver} confirms them`, async () => {
      const { verdict, stats } = await check(list.out, { solver });
      expect([verdict, stats.queries]).toEqual(['verified', list.manifest.conditions.length]);
    });

  testWith('cvc5')('each is standard SMT-LIB that stands alone', async () => {
    expect(codes(await check(counter.out, { solverCommand: 'cvc5 --strict-parsing' }))).toEqual(['verified']);
  });

  test('the bytes do not depend on the run or on the number of jobs', async () => {
    expect(contentsOf((await emitted(SMALL_SET, { jobs: 1 })).out)).toEqual(contentsOf(list.out));
  });

  test('layout, comments and the name of the file reach only the comments', async () => {
    const file = join(scratch(), 'odd\n(assert false)\r.hind');
    writeFileSync(file, `\n\n${readFileSync(VERIFIED, 'utf8').replace(/;$/gm, '; /* \f\u2028(assert false) */\n')}`);
    const commands = ({ out, manifest }) =>
      manifest.conditions.map(({ file }) => readFileSync(join(out, file), 'utf8').replace(/^;[ -~]*\n/gm, ''));
    expect(commands(await emitted(file))).toEqual(commands(counter));
  });

  test('those of a wrong program are written too, and check maps sat to the source', async () => {
    const { out, result } = await emitted(REFUTED);
    const checked = await check(out);
    expect([result.verdict, ...codes(checked)]).toEqual(['unknown', 'unknown', 'unproved']);
    const failing = ({ obligations }) => obligations.filter(({ answer }) => answer === 'sat');
    // Only the prover knows which of them its inference did not get to.
    expect(failing(checked)).toEqual(failing(result).map(({ unreached, ...obligation }) => obligation));
    expect(checked.diagnostics.map(({ span }) => span.start.line)).toEqual(failing(result).map(({ line }) => line));
  });

  test('a run that fails writes nothing', async () => {
    const before = contentsOf(counter.out);
    const absent = join(scratch(), 'absent');
    expect((await emit('absent.hind', { out: absent })).verdict).toBe('bad-input');
    expect(codes(await emit(VERIFIED, { out: counter.out, timeout: 0.001 }))).toEqual(['unknown', 'timeout']);
    expect([existsSync(absent), contentsOf(counter.out)]).toEqual([false, before]);
  });
});

describe('check', () => {
  const dropCondition = (out) => {
    const manifest = { ...counter.manifest, conditions: counter.manifest.conditions.slice(1) };
    writeFileSync(join(out, 'manifest.json'), JSON.stringify(manifest));
  };

  test.each([
    ['missing-file', (out, file) => rmSync(join(out, file))],
    ['edited-file', (out, file) => writeFileSync(join(out, file), '(assert false)(check-sat)')],
    ['edited-file', dropCondition],
    ['manifest', (out) => rmSync(join(out, 'manifest.json'))],
    ['changed-source', (out) => appendFileSync(join(out, 'program'), '// edited')],
    ['changed-source', (out) => rmSync(join(out, 'program'))],
  ])('notices %s', async (code, damage) => {
    const out = scratch();
    cpSync(counter.out, out, { recursive: true });
    copyFileSync(VERIFIED, join(out, 'program'));
    damage(out, counter.manifest.conditions[0].file);
    expect(codes(await check(out, { source: join(out, 'program') }))).toEqual(['bad-input', code]);
  });

  test.each([
    ['echo unknown', 'unknown'],
    ['echo unsat; echo unsat', 'error'],
    ['echo "(error no)"; echo unsat', 'error'],
    ['echo unsat; exit 1', 'error'],
    ['echo "(error no)" >&2; echo unsat', 'error'],
    ['echo "time: 0.1" >&2; echo unsat', 'verified'],
    ['true', 'error'],
  ])('a command that does %j gives %s', async (script, verdict) => {
    expect((await check(counter.out, { solverCommand: `sh -c '${script}' {}` })).verdict).toBe(verdict);
  });

  test.each(['vcs', 'horn'])('still takes the %s format of version 0.1.0', async (format) => {
    expect(codes(await check(`test/api/released/${format}`))).toEqual(['verified']);
  });

  function rewritten(changes) {
    const out = scratch();
    cpSync(counter.out, out, { recursive: true });
    const { checksum, generator, formatVersion, ...manifest } = counter.manifest;
    writeFileSync(join(out, 'manifest.json'), printManifest({ ...manifest, ...changes }));
    return out;
  }

  test('conditions that hold are no proof if the manifest says unknown, or leaves one out', async () => {
    expect(codes(await check(rewritten({ verdict: 'unknown' })))).toEqual(['unknown', 'incomplete']);
    const conditions = counter.manifest.conditions.slice(1);
    expect(codes(await check(rewritten({ conditions })))).toEqual(['bad-input', 'manifest']);
  });

  test('names the options that narrowed the claim', async () => {
    const result = await check(rewritten({ options: { spurious: false, infer: true, defines: { N: '2' } } }));
    expect(codes(result)).toEqual(['verified', 'narrowed-claim']);
    expect(result.diagnostics[0].message).toContain('--no-spurious --infer -D N=2');
    expect(result.assumptions).toEqual(
      expect.arrayContaining([expect.stringContaining('--no-spurious'), 'N is 2 (-D)']),
    );
  });

  test('gives a command its words unexpanded', async () => {
    const { diagnostics } = await check(counter.out, { solverCommand: 'echo "$HOME  *" ; file={}' });
    expect(diagnostics[0].message).toMatch(/echo printed: \$HOME {2}\* ; file=.*\.smt2$/);
  });

  test('ends a command that hangs', async () => {
    const { path, pids } = fakeSolver(scratch(), 'for (;;);');
    expect(codes(await check(counter.out, { solverCommand: path, timeout: 0.5 }))).toEqual(['unknown', 'timeout']);
    expect(survivors(pids())).toEqual([]);
  });
});

describe('the Horn format', () => {
  test.each([
    [SMALL_SET, 'verified'],
    [REFUTED, 'unknown'],
  ])('of %s is in CHC-COMP form, and substituting its model gives %s', async (file, verdict) => {
    const { out } = await emitted(file, { format: 'horn' });
    expectChcComp(parseSExpressions(readFileSync(join(out, 'system.smt2'), 'utf8')));
    const { obligations, ...result } = await check(out);
    expect(result.verdict).toBe(verdict);
    expect(obligations.some(({ answer }) => answer === 'sat')).toBe(verdict === 'unknown');
  });

  testWith('z3')('Spacer finds that the system of a wrong program has no solution', async () => {
    const { out } = await emitted(REFUTED, { format: 'horn' });
    expect((await execa('z3', ['-T:60', join(out, 'system.smt2')])).stdout).toBe('unsat');
  });
});
