// Arranges an explanation as annotations and sections, for the terminal and the page alike.
import type {
  Assertion,
  Context,
  EffectMark,
  Explanation,
  FactGroup,
  GuardedCommand,
  HypothesisUse,
} from '../../explain/explanation.js';
import { groupBy } from '../../prove/wording/resting-places.js';
import type { PageEntry, PageOutline } from '../html/input.js';
import { convergence } from './convergence.js';
import { notation } from './notation.js';
import { asOperands, conjunction, STATUS_WORDS } from './wording.js';

type Annotation = PageOutline['annotations'][number];

const LONGEST_LABEL = 28;

const byPlace = <Item extends { line: number; column: number; file?: string; step?: string }>(
  items: readonly Item[],
): Item[][] => groupBy(items, ({ line, column, file, step }) => `${file} ${line}:${column} ${step}`);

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

const shortened = (text: string): string => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text);

function annotationsOf(copies: readonly Assertion[], outline: readonly Assertion[]): Annotation[] {
  const { line, kind, step, file } = copies[0]!;
  // One `return` of the source becomes several where its value is a chain of tests.
  if (kind === 'return')
    return groupBy(copies, ({ facts }) => facts.join('\n')).map(([copy], _, cases) => ({
      line,
      label:
        cases.length > 1 && /^(true|false)$/.test(copy!.results ?? '') ? `to return ${copy!.results}` : 'to return',
      facts: copy!.facts,
    }));
  const { shared, extras } = merged(copies, ({ facts }) => facts);
  if (step !== undefined && shared.length + extras.length === 0) return [];
  const isAlone = outline.every((other) => other.line !== line || other.file !== file || other.step === step);
  const before = step === undefined || isAlone ? undefined : `before ${shortened(step)}`;
  const rows = shared.length > 0 || extras.length === 0 ? [{ label: undefined, facts: shared }, ...extras] : extras;
  return rows.map(({ label, facts }) => ({
    line,
    label: [before, label].filter(Boolean).join(', ') || undefined,
    facts,
  }));
}

function groupEntry({ about, facts, line }: FactGroup): PageEntry {
  return { note: `${about}${line ? ', as written at' : ''}`, text: facts.join('\n'), lines: line ? [line] : [] };
}

/** A fact that is `false` says that the calls are never there together. */
function callsEntry(group: FactGroup): PageEntry {
  if (!group.facts.includes('false')) return groupEntry(group);
  const text = group.about.replace(/^while (?:one|a) call/, 'no call').replace(' and another ', ' while another is ');
  return { text, prose: true };
}

function effectEntries(effects: readonly EffectMark[]): PageEntry[] {
  return groupBy(effects, ({ operation, file, line, column, when }) =>
    [operation, file, line, column, when].join(),
  ).map(([effect]) => {
    const { operation, file, line, step, when, written } = effect!;
    const note = `${operation} takes effect${when ? ` if ${when}` : ''}${written ? ', as marked' : ''}`;
    return file
      ? { note: `${note}, at line ${line} of ${file}`, text: step }
      : { note: `${note}, at`, text: step, lines: [line] };
  });
}

/** The listing has only the program's own file. */
function includedEntries(outline: readonly Assertion[], width: number): PageEntry[] {
  return byPlace(outline.filter(({ file }) => file !== undefined)).flatMap((copies) =>
    annotationsOf(copies, outline).map(({ line, label, facts }) => ({
      note: [`line ${line} of ${copies[0]!.file}`, label].filter(Boolean).join(', '),
      text: conjunction('', facts, '', width).join('\n'),
    })),
  );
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

/** Guards are wrapped to `width`. */
export function arrange(explanation: Explanation, width: number): PageOutline {
  const { outline, abstraction, effects, ghosts, invariants, calls, rely, lemmas, hypotheses } = explanation;
  const { rule, interferences, lockOrder, races, fixpoint } = explanation;
  const optional = (title: string, entries: readonly PageEntry[]) => (entries.length > 0 ? [{ title, entries }] : []);
  const ofRely = (title: string, entries: readonly PageEntry[]) =>
    rule === 'rely-guarantee' ? [{ title, entries }] : optional(title, entries);
  const lines = (rows: readonly string[], rest?: Partial<PageEntry>): PageEntry[] =>
    rows.length > 0 ? [{ text: rows.join('\n'), ...rest }] : [];
  const glossary = byPlace(outline).flatMap((copies) =>
    glossaryOf(copies).map((sentence) => `line ${copies[0]!.line}: ${sentence}`),
  );
  return {
    annotations: byPlace(outline.filter(({ file }) => file === undefined))
      .flatMap((copies) => annotationsOf(copies, outline))
      .map((row) => ({ ...row, facts: asOperands(row.facts) })),
    sections: [
      ...optional('Proof outline in included files', includedEntries(outline, width)),
      ...optional('Notation', lines([...notation(explanation), ...new Set(glossary)], { prose: true })),
      ...ofRely('Abstract state', abstraction.map(groupEntry)),
      ...optional(
        `Where operations take effect${effects[0]?.refuted ? ' (sample runs go against this)' : ''}`,
        effectEntries(effects),
      ),
      ...optional('Inferred ghosts', lines(ghosts)),
      { title: 'Invariants', entries: invariants.map(groupEntry) },
      ...optional('Running calls', calls.map(callsEntry)),
      ...ofRely(
        'Interferences',
        byPlace(interferences).flatMap((steps) => interferenceEntries(steps, width)),
      ),
      ...ofRely('What other threads may do (Rely)', rely.map(groupEntry)),
      ...ofRely('Hypotheses', hypotheses.flatMap(hypothesisEntries)),
      ...optional('Lemmas', lemmas.map(groupEntry)),
      ...optional(
        'Lock order',
        lines(lockOrder, { note: 'a thread waits only for a lock that comes after all it holds', prose: true }),
      ),
      ...optional('Why no plain access races', races.map(callsEntry)),
      ...optional('Fixpoint', fixpoint.rounds.length > 0 ? [convergence(fixpoint)] : []),
    ],
  };
}
