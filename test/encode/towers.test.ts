// Unrolling and the splitting of towers keep what a program does, and wrong skip lists stay unproved.
import { readFileSync } from 'node:fs';
import { simplified } from '../../src/encode/reduce/simplified.js';
import { Random } from '../../src/explore/random/random.js';
import { isolatedRunner } from '../../src/explore/random/run-alone.js';
import { simulate } from '../../src/explore/random/simulate.js';
import { compiled } from '../program/listing.js';
import { range } from './concrete.js';
import { rejects } from './twins.js';

/** A map whose `get` computes with arrays, counted loops and flags, and may go out of bounds. */
function randomProgram(random) {
  const number = () => random.pick(['i', 'j', 'k', 'i + 1', 'j - 1', '0', '1', '2']);
  const test = () => `${number()} ${random.pick(['<', '<=', '==', '!=', '>', '>='])} ${number()}`;
  const condition = () => random.pick([test(), `b && ${test()}`, `!b || ${test()}`, `${test()} && ${test()}`]);
  const cell = () => `${random.pick(['a', 'n->v'])}[${random.pick(['i', 'i', 'j', '1'])}]`;
  const simple = () =>
    random.pick([
      `${cell()} += ${number()} + 1;`,
      `sum = 3 * sum + ${cell()};`,
      `b = ${test()};`,
      `j = ${random.pick(['i', 'k', '2'])};`,
    ]);
  const statement = () =>
    random.pick([simple(), simple(), `if (${condition()}) ${simple()} else ${simple()}`, `if (${condition()}) break;`]);
  const header = () =>
    random.pick(['i = 0; i < 3; i++', 'i = 2; i >= 0; i--', 'i = 0; i < 3 && i <= k; i++', 'i = k % 4; i > 0; i--']);
  const loops = range(1, 2).map(() => `for (${header()}) { ${statement()} ${statement()} }`);
  return `struct N { int v[3]; N* next[3]; } N* Head = malloc;
    <bool, int> get(int k) {
      int a[3]; N* n = malloc; int i, j = 0, sum = 0; bool b = true;
      for (i = 0; i < 3; i++) { a[i] = i; n->v[i] = k; }
      ${loops.join('\n')}
      return <b, sum + a[0] + n->v[2]>;
    }`;
}

function resultsOf(program) {
  const [start] = simulate(program, { seed: 1, threads: 1, operations: 0, keys: 1, watch: new Set() }).snapshots;
  return range(-1, 4).map((key) => isolatedRunner(program)(start, program.operations[0], [key]));
}

test('a program with its towers split gives the same results, and fails for the same arguments', () => {
  const random = new Random(3);
  const seen = { split: 0, failed: 0, returned: 0 };
  for (let count = 0; count < 40; count++) {
    const text = randomProgram(random);
    const program = compiled(text);
    const reduced = simplified(program);
    const results = resultsOf(program);
    expect([text, resultsOf(reduced)]).toEqual([text, results]);
    seen.split += +(reduced.structs[0].fields.length === 6);
    for (const result of results) seen[result ? 'returned' : 'failed']++;
  }
  expect(seen.split).toBeGreaterThan(30);
  expect(seen.failed).toBeGreaterThan(5);
  expect(seen.returned).toBeGreaterThan(120);
});

const changed = (name, right, wrong) => {
  const text = readFileSync(`fixtures/verified/${name}.hind`, 'utf8');
  if (!text.includes(right)) throw new Error(`${name} has changed`);
  return `\n${text.replace(right, wrong)}`;
};

rejects(
  'a node may not stay on an upper level once it has left the list',
  'at some moment of this call',
  changed(
    'coarse-skip-list',
    'i < LEVELS && update[i]->forward[i] == node',
    'i < LEVELS && update[i]->forward[i] == node && (i == 0 || !rarely())',
  ),
);
rejects(
  'a step keeps its end although one of its copies does nothing',
  'leaves the set unchanged',
  changed(
    'two-way-tree',
    'return node != NULL;',
    `bool rare = false;
    if (rarely()) rare = true;
    atomic { if (rare) Root->child[0] = NULL; }
    return node != NULL;`,
  ),
);
