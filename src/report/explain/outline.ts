// Arranges an explanation as annotations and sections, for the terminal and the page alike.
import type {
  Assertion,
  Context,
  Explanation,
  FactGroup,
  GuardedCommand,
  HypothesisUse,
} from '../../explain/explanation.js';
import type { PageEntry, PageOutline } from '../html/input.js';
import { convergence } from './convergence.js';
import { asOperands, conjunction, STATUS_WORDS } from './wording.js';

type Annotation = PageOutline['annotations'][number];

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

const byPlace = <Item extends { line: number; column: number }>(items: readonly Item[]): Item[][] =>
  groupBy(items, ({ line, column }) => `${line}:${column}`);

/** Names some copies of one piece of code. The lines of the calls appear only where the operation does not suffice. */
function labelOf(some: readonly Context[], copies: readonly Context[]): string {
  const name = ({ operation, calls }: Context): string => {
    const isWhole = copies.every((copy) => copy.operation !== operation || some.includes(copy));
    return isWhole || calls.length === 0
      ? operation
      : `${operation} via line ${calls.map(({ line }) => line).join(', ')}`;
  };
  return [...new Set(some.map(name))].join(', ');
}

/** What all copies of a helper's code have in common, then what some of them add. */
function merged<Copy extends Context>(copies: readonly Copy[], factsOf: (copy: Copy) => readonly string[]) {
  const shared = factsOf(copies[0]!).filter((fact) => copies.every((copy) => factsOf(copy).includes(fact)));
  const own = (copy: Copy): string[] => factsOf(copy).filter((fact) => !shared.includes(fact));
  const extras = groupBy(copies, (copy) => own(copy).toSorted().join('\n'))
    .map((some) => ({ label: `in ${labelOf(some, copies)}${shared.length > 0 ? ' also' : ''}`, facts: own(some[0]!) }))
    .filter(({ facts }) => facts.length > 0);
  return { shared, extras };
}

const glossaryOf = (copies: readonly { glossary: readonly string[] }[]): string[] => [
  ...new Set(copies.flatMap(({ glossary }) => glossary)),
];

function annotationsOf(copies: readonly Assertion[]): Annotation[] {
  const { line, kind } = copies[0]!;
  // One `return` of the source becomes several where its value is a chain of tests.
  if (kind === 'return')
    return groupBy(copies, ({ facts }) => facts.join('\n')).map(([copy], _, cases) => ({
      line,
      label:
        cases.length > 1 && /^(true|false)$/.test(copy!.results ?? '') ? `to return ${copy!.results}` : 'to return',
      facts: copy!.facts,
    }));
  const { shared, extras } = merged(copies, ({ facts }) => facts);
  const rows = shared.length > 0 || extras.length === 0 ? [{ facts: shared }, ...extras] : extras;
  return rows.map((row) => ({ line, ...row }));
}

function groupEntry({ about, facts, line }: FactGroup): PageEntry {
  return { note: `${about}${line ? ', as written at' : ''}`, text: facts.join('\n'), lines: line ? [line] : [] };
}

function hypothesisEntries({ about, facts, line, written, checkedAgainst }: HypothesisUse): PageEntry[] {
  const lines = checkedAgainst.map((check) => check.line);
  const checked = lines.length > 0 ? 'checked against the writes at' : 'which no write affects';
  if (!written) return [{ note: `${about}, ${checked}`, text: facts.join('\n'), lines }];
  const { name, claim, status, used } = written;
  const verdict = status === 'proved' ? (used ? 'proved and used' : 'proved but not needed') : STATUS_WORDS[status];
  const invariant = status === 'proved' ? `the invariant that proves ${name}` : `what could be kept towards ${name}`;
  return [
    { note: `${name} (${verdict}), for ${about}, as written at`, text: claim, lines: [line!] },
    { note: `${invariant}, ${checked}`, text: facts.join('\n') || 'true', lines },
  ];
}

function interferenceEntries(steps: readonly GuardedCommand[], width: number): PageEntry[] {
  return groupBy(steps, ({ command }) => command).map((copies) => {
    const { line, command } = copies[0]!;
    const { shared, extras } = merged(copies, ({ guard }) => guard);
    const open = copies.some(({ status }) => status !== 'proved') ? ' (not proved)' : '';
    const rows = [
      ...conjunction('when ', shared, '', width),
      ...extras.flatMap(({ label, facts }) => conjunction(`     /* ${label} */ `, facts, '', width)),
      `do   ${command}`,
      ...glossaryOf(copies).map((sentence) => `// ${sentence}`),
    ];
    return { note: `${labelOf(copies, steps)}${open}, at`, text: rows.join('\n'), lines: [line] };
  });
}

/** The words of the outline that the program does not declare. */
function notation({ outline, rely }: Explanation): string[] {
  const words = new Set(outline.flatMap(({ facts }) => facts.flatMap((fact) => fact.split(/\W+/))));
  const meanings = {
    past: 'past(p): p has held at some moment since this call began',
    linearized: 'linearized: this call has taken effect',
    returned: 'returned: the value that this return gives',
    result: 'result, unless the program declares it: what the specification gave when this call took effect',
    handed: 'handed: the record that this call has installed, or NULL',
  };
  return [
    ...Object.entries(meanings).flatMap(([word, meaning]) => (words.has(word) ? [meaning] : [])),
    ...(rely.length > 0 ? ['old(e): the value of e before the other threads ran'] : []),
    ...byPlace(outline).flatMap((copies) =>
      glossaryOf(copies).map((sentence) => `line ${copies[0]!.line}: ${sentence}`),
    ),
  ];
}

/** Guards are wrapped to `width`. */
export function arrange(explanation: Explanation, width: number): PageOutline {
  const { outline, abstraction, invariants, rely, lemmas, hypotheses, interferences, fixpoint } = explanation;
  const words = notation(explanation);
  const optional = (title: string, entries: readonly PageEntry[]) => (entries.length > 0 ? [{ title, entries }] : []);
  return {
    annotations: byPlace(outline)
      .flatMap(annotationsOf)
      .map((row) => ({ ...row, facts: asOperands(row.facts) })),
    sections: [
      ...optional('Notation', words.length > 0 ? [{ text: words.join('\n'), prose: true }] : []),
      { title: 'Abstract state', entries: abstraction.map(groupEntry) },
      { title: 'Invariants', entries: invariants.map(groupEntry) },
      { title: 'Interferences', entries: byPlace(interferences).flatMap((steps) => interferenceEntries(steps, width)) },
      { title: 'What other threads may do (Rely)', entries: rely.map(groupEntry) },
      { title: 'Hypotheses', entries: hypotheses.flatMap(hypothesisEntries) },
      ...optional('Lemmas', lemmas.map(groupEntry)),
      { title: 'Fixpoint', entries: [convergence(fixpoint)] },
    ],
  };
}
