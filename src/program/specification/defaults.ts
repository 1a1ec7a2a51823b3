// With no `spec` block, the names of the operations may choose a stack, a queue or a map.
import { parse } from '../../syntax/parse.js';
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import type { Signature } from '../check/checked.js';
import { INITIALIZER } from '../check/functions.js';
import { nearest } from '../check/suggest.js';
import type { Symbols } from '../check/symbols.js';
import { ProgramProblem } from '../problem.js';
import { printSignature, setRoleOf } from './signatures.js';

interface Template {
  /** With the names of its parameters. `$` in the body is the collection. */
  readonly heading: string;
  readonly body: string;
}

interface Family {
  readonly name: 'stack' | 'queue' | 'map' | 'set';
  readonly type: 'seq' | 'map' | 'set';
  readonly state: string;
  readonly operations: readonly Template[];
}

const taking = (method: string): string => `if ($.size() == 0) return <false, 0>; return <true, $.${method}()>;`;
const OLD_VALUE = 'bool found = $.has(k); int old = found ? $.get(k) : 0;';

const FAMILIES: readonly Family[] = [
  {
    name: 'stack',
    type: 'seq',
    state: 'items',
    operations: [
      { heading: 'void push(int v)', body: '$.pushBack(v);' },
      { heading: '<bool, int> pop()', body: taking('popBack') },
    ],
  },
  {
    name: 'queue',
    type: 'seq',
    state: 'items',
    operations: [
      { heading: 'void enqueue(int v)', body: '$.pushBack(v);' },
      { heading: '<bool, int> dequeue()', body: taking('popFront') },
    ],
  },
  {
    name: 'map',
    type: 'map',
    state: 'entries',
    operations: [
      { heading: '<bool, int> get(int k)', body: 'if (!$.has(k)) return <false, 0>; return <true, $.get(k)>;' },
      { heading: '<bool, int> put(int k, int v)', body: `${OLD_VALUE} $.put(k, v); return <found, old>;` },
      {
        heading: '<bool, int> remove(int k)',
        body: 'if (!$.has(k)) return <false, 0>; int old = $.get(k); $.erase(k); return <true, old>;',
      },
    ],
  },
];

/** A set needs no block, so this only serves as advice. */
const SET: Family = {
  name: 'set',
  type: 'set',
  state: 'keys',
  operations: [
    { heading: 'bool contains(int k)', body: 'return $.has(k);' },
    ...['add', 'insert'].map((name) => ({
      heading: `bool ${name}(int k)`,
      body: 'if ($.has(k)) return false; $.add(k); return true;',
    })),
    ...['remove', 'delete'].map((name) => ({
      heading: `bool ${name}(int k)`,
      body: 'if (!$.has(k)) return false; $.erase(k); return true;',
    })),
  ],
};

const nameIn = ({ heading }: Template): string => /(\w+)\(/.exec(heading)![1]!;
const renamed = (template: Template, name: string): string => template.heading.replace(/\w+\(/, `${name}(`);
const fits = (template: Template, signature: Signature): boolean =>
  renamed(template, signature.name).replace(/int [kv]\b(?!\()/g, 'int') === printSignature(signature);
const templateFor = ({ operations }: Family, { name }: Signature): Template | undefined =>
  operations.find((template) => nameIn(template) === name);

export const defaultOperationNames = (only?: Family['name']): string[] =>
  FAMILIES.filter(({ name }) => name === (only ?? name)).flatMap(({ operations }) => operations.map(nameIn));

/** The symbols with the `spec` that the operations choose, if there is no written one and they are not those of a set. */
export function withDefaultSpec(symbols: Symbols, isCalled: (signature: Signature) => boolean): Symbols {
  if (symbols.spec) return symbols;
  const exposed = [...symbols.functions.values()].filter(
    ({ name, declaration }) => name !== INITIALIZER && !declaration.inline,
  );
  const belongs = (family: Family, signature: Signature): boolean =>
    !!templateFor(family, signature) && !(setRoleOf(signature.name) && signature.results.length < 2);
  const isSetOperation = (signature: Signature): boolean =>
    !!setRoleOf(signature.name) && !FAMILIES.some((family) => belongs(family, signature));
  // Beside the operations of a set, a function that is called is a helper whatever its name.
  const candidates = exposed.some(isSetOperation)
    ? exposed.filter((signature) => !isCalled(signature) || setRoleOf(signature.name))
    : exposed;
  const roots = candidates.filter((signature) => !isCalled(signature));
  const family = [...roots, ...candidates].flatMap((signature) =>
    FAMILIES.filter((known) => belongs(known, signature)),
  )[0];
  if (!family) return symbols;
  const ofSet = candidates.filter(
    (signature) => isSetOperation(signature) && setRoleOf(signature.name) !== 'maintenance',
  );
  if (ofSet.length > candidates.filter((signature) => templateFor(family, signature)).length) return symbols;

  const operations = exposed.filter(
    (signature) =>
      setRoleOf(signature.name) !== 'maintenance' && (templateFor(family, signature) || !isCalled(signature)),
  );
  for (const signature of operations) {
    const template = templateFor(family, signature);
    if (template && fits(template, signature)) continue;
    const near = nearest(signature.name, family.operations.map(nameIn));
    const message = template
      ? `with no \`spec\`, a ${family.name} has \`${template.heading}\``
      : `\`${signature.name}\` is no operation of a ${family.name} and is never called${near ? `; did you mean \`${near}\`?` : ''}`;
    throw new ProgramProblem('bad-operation', message, signature.declaration.name.span, [
      specToWrite(operations, family),
    ]);
  }
  return specified(symbols, family, operations);
}

function specified(symbols: Symbols, family: Family, operations: readonly Signature[]): Symbols {
  let { state: name } = family;
  while (symbols.globals.has(name) || symbols.constants.has(name)) name += '_';
  const { span } = operations[0]!.declaration.name;
  const items = [
    ...parseItems(`${family.type} ${name};`, span),
    ...operations.flatMap((signature) => {
      const { heading, body } = templateFor(family, signature)!;
      return parseItems(`${heading} { ${body.replaceAll('$', name)} }`, signature.declaration.name.span);
    }),
  ];
  return {
    ...symbols,
    spec: { kind: 'spec', items, span },
    state: new Map([[name, { name, type: { kind: family.type } }]]),
    ...(family.name !== 'set' && { chosen: family.name }),
  };
}

/** The text is in no file, so every part of it is placed at `span`. */
function parseItems(text: string, span: Span): tree.SpecDeclaration['items'] {
  const place = (node: unknown): void => {
    if (typeof node !== 'object' || !node) return;
    for (const [key, child] of Object.entries(node)) {
      if (key === 'span') Object.assign(node, { span });
      else place(child);
    }
  };
  const spec = parse({ file: '', text: `spec { ${text} }` }).tree?.declarations[0] as tree.SpecDeclaration;
  place(spec);
  return spec.items;
}

/** A note that drafts a `spec` for these operations, from the family that they resemble most. */
export function specToWrite(operations: readonly Signature[], known?: Family): { message: string } {
  const match = (family: Family, signature: Signature): Template | undefined => {
    const fitting = family.operations.filter((template) => fits(template, signature));
    const name = fitting.map(nameIn).includes(signature.name)
      ? signature.name
      : nearest(signature.name, fitting.map(nameIn));
    return fitting.find((template) => nameIn(template) === name);
  };
  const score = (family: Family): number => operations.filter((signature) => match(family, signature)).length;
  const family = known ?? [...FAMILIES, SET].filter(score).sort((a, b) => score(b) - score(a))[0];
  const relatives = [...FAMILIES, SET].filter(({ type }) => type === family?.type);
  const lines = operations.map((signature) => {
    const template = family && [family, ...relatives].flatMap((relative) => match(relative, signature) ?? [])[0];
    if (!template) return `${printSignature(signature, true)} { ... }`;
    return `${renamed(template, signature.name)} { ${template.body.replaceAll('$', family.state)} }`;
  });
  const state = family ? `${family.type} ${family.state};` : '// the state, such as `int n = 0;` or `seq items;`';
  const block = ['spec {', ...[state, ...lines].map((line) => `    ${line}`), '}'];
  return { message: `mark a helper \`inline\`; for operations of your own, say what each does:\n${block.join('\n')}` };
}
