import { explain, verify } from '../../dist/index.js';
import { whereabouts } from '../../src/prove/wording/resting-places.js';
import { renderResult } from '../../src/report/terminal.js';
import { useScratch } from '../support/scratch.js';

const scratch = useScratch();
const inline = (text, file = 'test.hind') => ({ file, text });

const TICKETS = inline(`int Next = 0, Turn = 0, Count = 0;
spec { int n = 0; void bump() { n++; } int get() { return n; } }
void bump() {
  int mine = FAA(Next, 1);
  while (Turn != mine) { }
  Count = Count + 1;
  FAA(Turn, 1);
}
int get() { return Count; }`);

test('a proof over running calls is told by lines, and is not made again after verify', async () => {
  const cache = scratch();
  await verify(TICKETS, { cache, search: false });
  const result = await explain(TICKETS, { cache });
  const { rule, outline, calls, effects, ghosts } = result.explanation;
  expect([result.verdict, rule, result.stats.phases.inference]).toEqual(['verified', 'running-calls', 0]);
  expect(outline.filter(({ line }) => line === 6).map(({ step }) => step)).toEqual(['Count', 'Count = Count + 1']);
  expect(calls).toContainEqual({
    about: expect.stringMatching(/^while one call is at lines? 5\b.* and another at lines? 5\b/),
    facts: expect.arrayContaining([expect.stringMatching(/mine != .*mine/)]),
  });
  expect(effects).toMatchObject([{ operation: 'bump', line: 6, written: false }]);
  expect(ghosts).toEqual(['ghost after (Count = Count + 1) in bump { // line 6\n  @effect;\n}']);
  const text = renderResult(result, { color: false, width: 120 });
  expect(text).toMatch(/^ +\| +before Count = Count \+ 1: \{.*\blast\(Count\)/m);
  expect(text).not.toMatch(/\bat (==|<=)|other\.at|saved|\[Count\]|Rely/);
});

test('a failure is shown again with its cause, and its countermodel has the items and the array', async () => {
  const cache = scratch();
  const input = inline(`int Cells[2]; int Size = 0;
    void push(int v) { atomic { assume(Size < 2); Cells[0] = v; Size++; } }
    <bool, int> pop() { atomic { if (Size == 0) return <false, 0>; Size--; return <true, Cells[Size]>; } }`);
  const failed = await verify(input, { cache, search: false });
  const again = await explain(input, { cache });
  expect([again.verdict, again.stats.phases.inference]).toEqual(['unknown', 0]);
  expect(again.diagnostics[0]).toEqual(failed.diagnostics[0]);
  const { id } = failed.obligations.find(({ answer, unreached }) => answer === 'sat' && !unreached);
  const { values } = (await explain(input, { cache, vc: id })).condition.countermodel;
  expect(values.join(', ')).toMatch(/items\.end\(\) == -?\d.*Cells\[0\] == .*Cells\[1\] == /);
  expect(values.join()).not.toMatch(/saved|\.at\[/);
});

test('the countermodel of a race has the other call', async () => {
  const input = inline(
    `#include <stdatomic.h>
    static int cell; static atomic_int gate;
    /*@ spec { void put(int v) { } } */
    void put(int v) { atomic_store(&gate, v);
      cell = v; }`,
    'race.c',
  );
  const { diagnostics, obligations } = await verify(input, { search: false });
  expect(diagnostics[0].reason).toBe('race');
  const { id } = obligations.find(({ kind, answer }) => kind === 'race' && answer === 'sat');
  const { values } = (await explain(input, { vc: id, smt: false })).condition.countermodel;
  expect(values).toEqual(
    expect.arrayContaining(['another call of put is at line 5', expect.stringMatching(/^other\.v == /)]),
  );
});

test('points are named by lines, and by more only where a line has others', () => {
  const rest = (name, line, column = 1, helper = undefined) => ({
    procedure: { name },
    point: {
      span: { start: { line, column } },
      calls: helper ? [{ name: 'helper', span: { start: { line: helper } } }] : [],
    },
  });
  const rests = [
    rest('f', 2, 1, 10),
    rest('g', 2, 1, 20),
    rest('f', 11),
    rest('f', 13),
    rest('f', 13, 9),
    rest('g', 21),
  ];
  const cases = [[2], [2, 3, 4, 5], [0, 1, 2], [1, 4], [0, 1, 2, 3, 4, 5]];
  expect(cases.map((points) => whereabouts(rests, points))).toEqual([
    'at line 11',
    'at lines 11-13, 21',
    'at lines 2, 11',
    'at lines 2 in g, 13 (column 9)',
    'anywhere',
  ]);
});
