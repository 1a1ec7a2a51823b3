// Which functions are the operations, and how their C signatures stand for those of the specification.
import { START_OF_FILE } from '../../syntax/problem.js';
import type { SpecDeclaration } from '../../syntax/tree.js';
import { suggestion } from '../../program/check/suggest.js';
import type { CFunction } from '../parse/tree.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { CProblem } from '../problem.js';
import type { CType } from '../types/types.js';
import { calledBy, wordsOf } from './names.js';

export type Scalar = 'bool' | 'int';

interface Heading {
  /** Its name in the specification. */
  readonly name: string;
  readonly parameters: readonly Scalar[];
  readonly results: readonly Scalar[];
}

export interface Operation extends Heading {
  readonly callee: CFunction;
  /** The type of the first parameter, if that is the structure. */
  readonly handle?: CType;
}

export type Family = 'set' | 'stack' | 'queue' | 'map';

const heading = (family: Family, names: string, parameters: Scalar[], results: Scalar[]) =>
  names.split(' ').map((name) => ({ family, name, parameters, results }));

const CONVENTIONAL = [
  ...heading('set', 'contains add insert remove delete', ['int'], ['bool']),
  ...heading('stack', 'push', ['int'], []),
  ...heading('stack', 'pop', [], ['bool', 'int']),
  ...heading('queue', 'enqueue', ['int'], []),
  ...heading('queue', 'dequeue', [], ['bool', 'int']),
  ...heading('map', 'get remove', ['int'], ['bool', 'int']),
  ...heading('map', 'put', ['int', 'int'], ['bool', 'int']),
];
const SYNONYMS: Readonly<Record<string, string>> = { insert: 'add', delete: 'remove' };

const DRIVER = {
  message: 'for any other convention, write a driver that includes this file and wraps its functions: see docs/c.md',
};

const isPayload = (type: CType): boolean =>
  type.kind === 'integer' || (type.kind === 'pointer' && type.to.kind === 'void');

/** The first result is the function's own, unless that is `void`. The others come through its last parameters. */
function match(callee: CFunction, { name, parameters, results }: Heading): Operation | undefined {
  const { result, variadic } = callee.type;
  const types = callee.type.parameters.map(({ type }) => type);
  const outputs = results.length - (result.kind === 'void' ? 0 : 1);
  const extra = types.length - parameters.length - outputs;
  const [handle] = types.splice(0, extra);
  const fits =
    !variadic &&
    outputs >= 0 &&
    (extra === 0 || (extra === 1 && handle!.kind === 'pointer')) &&
    (result.kind === 'void' || isPayload(result)) &&
    types.every((type, at) =>
      at < parameters.length ? isPayload(type) : type.kind === 'pointer' && isPayload(type.to),
    );
  return fits ? { callee, name, parameters, results, handle } : undefined;
}

function misfit({ name, span }: CFunction, { parameters, results }: Heading): CProblem {
  const [result = 'void', ...outputs] = results;
  const list = [...parameters, ...outputs.map((type) => `${type} *out`)].join(', ');
  const message = `expected the signature \`${result} ${name}(${list || 'void'})\`, perhaps with the structure as a first parameter`;
  return new CProblem('bad-operation', message, span, [DRIVER]);
}

function maintenance(pool: readonly CFunction[], others: readonly Operation[]): Operation[] {
  return pool
    .filter(
      (callee) =>
        !callee.internal &&
        wordsOf(callee.name).includes('maintenance') &&
        !others.some((other) => other.callee === callee),
    )
    .map((callee) => {
      const heading = { name: `maintenance_${callee.name}`, parameters: [], results: [] };
      const operation = match(callee, heading);
      if (!operation) throw misfit(callee, heading);
      return operation;
    });
}

export function specifiedOperations(spec: SpecDeclaration, functions: readonly CFunction[]): Operation[] {
  const scalar = ({ name }: { name: string }): Scalar => (name === 'bool' ? 'bool' : 'int');
  const operations = spec.items.flatMap((item) => {
    if (item.kind !== 'function') return [];
    const { text: name, span } = item.name;
    const callee = functions.find((one) => one.name === name);
    if (!callee)
      throw new CProblem(
        'bad-spec',
        `no function implements \`${name}\`${suggestion(
          name,
          functions.map((one) => one.name),
        )}`,
        span,
      );
    const heading = {
      name,
      parameters: item.parameters.map(({ type }) => scalar(type)),
      results: item.results.map(scalar),
    };
    const operation = match(callee, heading);
    if (!operation) throw misfit(callee, heading);
    return [operation];
  });
  if (operations.length === 0)
    throw new CProblem('bad-operation', 'the program has no operation: its `spec` declares none', spec.span);
  return [
    ...operations,
    ...maintenance(
      functions.filter(({ span }) => span.source === operations[0]!.callee.span.source),
      operations,
    ),
  ];
}

/** From the named file, or from its includes if it has none. */
export function conventionalOperations(functions: readonly CFunction[]): { family: Family; operations: Operation[] } {
  const pools = [functions.filter(({ span }) => !span.source), functions.filter(({ span }) => !isBuiltIn(span))];
  for (const pool of pools)
    for (const isNamed of [
      (name: string, word: string) => wordsOf(name).at(-1) === word,
      (name: string, word: string) => name.toLowerCase().endsWith(word),
    ]) {
      const found = choose(pool, functions, isNamed);
      if (found) return { ...found, operations: [...found.operations, ...maintenance(pool, found.operations)] };
    }
  const names = 'contains, add and remove; push and pop; enqueue and dequeue; or get, put and remove';
  const message = `the program has no operation: it needs a \`/*@ spec { ... } */\`, or functions that are not \`static\` and whose names end in ${names}`;
  throw new CProblem('bad-operation', message, START_OF_FILE, [DRIVER]);
}

function choose(
  pool: readonly CFunction[],
  functions: readonly CFunction[],
  isNamed: (name: string, word: string) => boolean,
) {
  const named = pool.flatMap((callee) => {
    const headings = CONVENTIONAL.filter(({ name }) => !callee.internal && isNamed(callee.name, name));
    const [first] = headings;
    // `list_delete(list)` destroys the list.
    const isDestructor = first?.name === 'delete' && callee.type.parameters.every(({ type }) => !isPayload(type));
    if (!first || isDestructor) return [];
    const fitting = headings.find(
      (one) => match(callee, one) && (callee.type.result.kind !== 'void' || one.results.length === 0),
    );
    return [
      { callee, fitting, heading: fitting ?? first, prefix: callee.name.slice(0, -first.name.length).toLowerCase() },
    ];
  });
  const outermost = named.filter(
    (one) => !named.some((other) => other.prefix !== one.prefix && calledBy([other.callee], functions).has(one.callee)),
  );
  const fit = outermost.filter(({ fitting }) => fitting);
  const unfit = outermost.find(
    ({ fitting, prefix }) => !fitting && (fit.length === 0 || fit.some((other) => other.prefix === prefix)),
  );
  if (unfit) throw misfit(unfit.callee, unfit.heading);
  if (!fit[0]) return undefined;
  const roleOf = ({ heading: { name } }: (typeof fit)[0]): string => SYNONYMS[name] ?? name;
  const { family } = fit[0].heading;
  if (fit.some(({ heading }) => heading.family !== family) || new Set(fit.map(roleOf)).size < fit.length) {
    const message = `it is not clear which of these are the operations: ${fit.map(({ callee }) => `\`${callee.name}\``).join(', ')}`;
    throw new CProblem('bad-operation', message, fit[0].callee.span, [
      { message: 'make the others `static`, or name the operations in a `spec`' },
    ]);
  }
  return { family, operations: fit.map(({ callee, heading }) => match(callee, heading)!) };
}
