import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { Scope, type Context, type Setting } from '../check/scope.js';
import { unknownName } from '../check/suggest.js';
import { declarationsOf, topLevel, type Symbols } from '../check/symbols.js';
import { resolveParameters } from '../check/types.js';
import type { Variable } from '../declarations.js';
import { duplicate, ProgramProblem, type Report } from '../problem.js';

interface Form {
  readonly usage: string;
  /** The least and the most that it takes. */
  readonly tags: readonly [number, number];
  readonly parameters: readonly [number, number];
  /** The only kind of program that may have it. */
  readonly only?: 'set' | 'user';
  readonly repeats?: boolean;
}

const FORMS = {
  '@contains': { usage: 'def @contains(Node* x, int k) { ... }', tags: [0, 0], parameters: [2, 2], only: 'set' },
  '@outflow': {
    usage: 'def @outflow[field](Node* x, int k) { ... }',
    tags: [1, 1],
    parameters: [2, 2],
    only: 'set',
    repeats: true,
  },
  '@acyclicity': { usage: 'def @acyclicity { physical }', tags: [0, 0], parameters: [0, 0] },
  '@invariant': { usage: 'def @invariant[shared](Node* x) { ... }', tags: [0, 1], parameters: [0, 2], repeats: true },
  '@hypothesis': {
    usage: 'def @hypothesis[name](...) { past(p) && q ==> past(o) }',
    tags: [1, 1],
    parameters: [0, Infinity],
    repeats: true,
  },
  '@abstraction': { usage: 'def @abstraction { n == ... }', tags: [0, 0], parameters: [0, 0], only: 'user' },
  '@pending': { usage: 'def @pending[n] { pointer }', tags: [1, Infinity], parameters: [0, 0], only: 'user' },
  '@obligation': {
    usage: 'def @obligation(Record* r) { operation(...) == result }',
    tags: [0, 0],
    parameters: [1, 1],
    only: 'user',
  },
} as const satisfies Record<string, Form>;

type Annotation = keyof typeof FORMS;

/** The `def`s whose heading is in order, by annotation. */
export type Defs = (annotation: Annotation) => readonly tree.Def[];

export function collectDefs({ declarations }: tree.Tree, symbols: Symbols, report: Report): Defs {
  const defs = new Map<string, tree.Def[]>();
  for (const def of declarationsOf(declarations, 'def')) {
    report.attempt(() => {
      const { text, span } = def.annotation;
      const form = checkHeading(def, symbols);
      const earlier = defs.get(text) ?? [];
      if (earlier[0] && !form.repeats) throw duplicate(`\`${text}\``, span, earlier[0].annotation.span);
      earlier.push(def);
      defs.set(text, earlier);
    });
  }
  return (annotation) => defs.get(annotation) ?? [];
}

function checkHeading(def: tree.Def, symbols: Symbols): Form {
  const { text, span } = def.annotation;
  if (!Object.hasOwn(FORMS, text)) throw unknownName('annotation', def.annotation, Object.keys(FORMS));
  const form: Form = FORMS[text as Annotation];
  const fits = ({ length }: readonly unknown[], [least, most]: readonly [number, number]): boolean =>
    least <= length && length <= most;
  if (!fits(def.tags, form.tags) || !fits(def.parameters, form.parameters)) throw wrongForm(def);
  if (def.by && text !== '@hypothesis') throw badDef('only a `@hypothesis` takes `by`', def.by.span);
  if (form.only === 'set' && symbols.spec)
    throw badDef(`\`${text}\` describes a set, but this program has another specification`, span);
  if (form.only === 'user' && !symbols.spec) throw badDef(`\`${text}\` needs a \`spec\` block`, span);
  return form;
}

export function badDef(message: string, span: Span): ProgramProblem {
  return new ProgramProblem('bad-def', message, span);
}

export function wrongForm({ annotation }: tree.Def, span = annotation.span): ProgramProblem {
  return badDef(`expected the form \`${FORMS[annotation.text as Annotation].usage}\``, span);
}

/** The parameters of a `def`, and the context in which its body sees them. */
export function openDef(
  def: tree.Def,
  symbols: Symbols,
  setting: Setting,
): { parameters: Variable[]; context: Context } {
  const array = def.parameters.find(({ length }) => length);
  if (array) throw badDef('a `def` takes no array', array.name.span);
  const parameters = resolveParameters(def.parameters, topLevel(symbols));
  return { parameters, context: { symbols, setting, scope: Scope.of(def.parameters, parameters) } };
}
