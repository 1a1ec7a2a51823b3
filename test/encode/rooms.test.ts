import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => join(folder, file));

const importsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)\.js'/g)].map(([, path]) =>
    join(dirname(file), `${path}.ts`),
  );

/** Each room imports only those before it. A room that is not listed may import any. */
const ROOMS = {
  'src/encode': [
    ...['unsupported.ts', 'plan.ts', 'contracts', 'analysis.ts', 'horn', 'scope.ts'],
    ...['symbolic', 'flow', 'facts', 'instantiate', 'obligations', 'encode.ts'],
  ],
  'src/infer': ['effort.ts', 'samples', 'abstraction', 'candidates', 'plan', 'fixpoint'],
};

describe.each(Object.entries(ROOMS))('%s', (stage, rooms) => {
  const inside = (file) => importsOf(file).filter((target) => target.startsWith(`${stage}/`));
  const rankOf = (file) => {
    const rank = rooms.indexOf(relative(stage, file).split('/')[0]);
    return rank < 0 ? Infinity : rank;
  };

  test('rooms import one way', () => {
    const edges = filesIn(stage).flatMap((file) => inside(file).map((target) => [file, target]));
    expect(edges.filter(([file, target]) => rankOf(target) > rankOf(file))).toEqual([]);
  });

  test('no file imports itself, even through others or for a type', () => {
    const isCyclic = (file) => {
      const reached = new Set(inside(file));
      for (const next of reached) inside(next).forEach((target) => reached.add(target));
      return reached.has(file);
    };
    expect(filesIn(stage).filter(isCyclic)).toEqual([]);
  });
});

test('the choice of instances adds nothing to a clause except through src/encode/facts', () => {
  const touchesClauses = (file) => /\.(assume|apply|demand|derive)\(|\bclauses\./.test(readFileSync(file, 'utf8'));
  expect(filesIn('src/encode/instantiate').filter(touchesClauses)).toEqual([]);
});
