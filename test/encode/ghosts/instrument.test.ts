// Whatever the plan, instrumentation leaves the program's executions as they are, or refuses.
import { assign } from '../../../src/encode/ghosts/code.js';
import { ghostGlobal, ghostVariable } from '../../../src/encode/ghosts/editor.js';
import { instrument } from '../../../src/encode/ghosts/instrument.js';
import { withGhosts } from '../../../src/infer/ghosts/choice.js';
import { literal, truth, use, useGlobal } from '../../../src/program/builders.js';
import { INT } from '../../../src/program/declarations.js';
import { stepBody } from '../../../src/program/instructions.js';
import { compiled, describe as textOf, listing } from '../../program/listing.js';
import { fixture, runsOf } from '../runs.js';

describe('a plan is refused if it', () => {
  const program = compiled(`int Count = 0;
    spec { int n = 0; void step() { n = n + 1; } }
    void step() { int seen = Count; Count = seen + 1; }`);
  const [{ points, variables }] = program.operations;
  const pointOf = (kind) => points.find(({ instruction }) => instruction.kind === kind);
  const [real, ghost] = [useGlobal(program.globals[0]), ghostGlobal('G', INT)];
  const seen = use(variables.find(({ name }) => name === 'seen'));
  const effect = { kind: 'effect', when: truth(true) };
  const planned = (point, instruction, declarations = [ghost]) =>
    instrument(program, { declarations, code: new Map([[point, [instruction]]]), specification: 'ghosts' });

  test.each([
    ['blocks', 'write', { kind: 'assume', formula: truth(false) }, 'adds real code'],
    ['writes memory', 'write', { kind: 'write', place: real, value: literal(0n) }, 'adds real code'],
    ['assigns a real global', 'write', assign(real, literal(0n)), 'assigns what is no ghost'],
    ['assigns a real local', 'read', assign(seen, literal(0n)), 'assigns what is no ghost'],
    ['writes a shared ghost between steps', 'end', assign(useGlobal(ghost), literal(0n)), 'outside a step'],
    ['reads memory between steps', 'end', assign(use(ghostVariable('g', INT)), real), 'outside a step'],
    ['marks an effect between steps', 'end', effect, 'outside a step'],
  ])('%s', (_, after, instruction, complaint) => {
    expect(() => planned(pointOf(after), instruction)).toThrow(complaint);
  });

  test('marks an effect outside any call', () => {
    expect(() => planned(program.initializer.points[0], effect)).toThrow('__init__ is no operation');
  });

  test.each([{ ghost: undefined }, { constant: true }])('declares a global with %o', (change) => {
    expect(() => planned(pointOf('write'), effect, [{ ...ghost, ...change }])).toThrow('no ghost variable');
  });

  test('lets a ghost leak, by calling a global that real code reads one', () => {
    const leaky = compiled('int Count = 0; spec { int read() { return 0; } } int read() { return Count; }');
    Object.assign(leaky.globals[0], { ghost: true });
    const plan = { declarations: [], code: new Map(), specification: 'contracts' };
    expect(() => instrument(leaky, plan)).toThrow('real code uses a ghost');
  });

  test('but not if it keeps to ghosts, and the original stays as it was', () => {
    const before = listing(program.operations[0]);
    const [{ program: ghosted }] = planned(pointOf('write'), assign(useGlobal(ghost), real));
    expect(listing(ghosted.operations[0]).join()).toContain('G = Count');
    expect(listing(program.operations[0])).toEqual(before);
    expect(program.globals).toHaveLength(1);
  });
});

const onlyObserves = ({ kind, purpose }) => ['ghost', 'effect', 'skip', 'free'].includes(kind) || !!purpose;

/** The first point from here on that is neither ghost code nor part of a step that has nothing else. */
function nextReal(point) {
  const isObserving = (inner) => onlyObserves(inner) || inner.kind === 'begin' || inner.kind === 'end';
  if (onlyObserves(point.instruction)) return nextReal(point.successors[0]);
  if (point.instruction.kind !== 'begin' || !stepBody(point).every(isObserving)) return point;
  while (point.instruction.kind !== 'end') point = point.successors[0];
  return nextReal(point.successors[0]);
}

/** The real instructions in the order of a search, each with the positions of those that follow it. */
function realCode({ points }) {
  const found = [nextReal(points[0])];
  const positionOf = (point) => (found.includes(point) ? found.indexOf(point) : found.push(point) - 1);
  const lines = [];
  for (const { instruction, successors } of found)
    lines.push(`${textOf(instruction)} => ${successors.map(nextReal).map(positionOf)}`);
  return lines;
}

describe.each(['treiber-stack', 'two-lock-queue', 'freeing-stack', 'spin-lock-pair'])('with ghosts, %s', (name) => {
  const program = fixture(name);
  const wishes = { specification: 'ghosts', provesLockOrder: true };
  const ghosted = withGhosts(program, wishes).program;

  test('has the same real code', () => {
    const procedures = ({ initializer, operations }) => [initializer, ...operations];
    expect(procedures(ghosted).map(realCode)).toEqual(procedures(program).map(realCode));
    expect(ghosted.globals.length).toBeGreaterThan(program.globals.length);
  });

  test('breaks no added assertion in runs', () => {
    const runs = runsOf(ghosted, 10);
    expect(runs.filter(({ failed }) => failed)).toEqual([]);
    expect(runs.flatMap(({ events }) => events).filter(({ kind }) => kind === 'return').length).toBeGreaterThan(100);
  });
});
