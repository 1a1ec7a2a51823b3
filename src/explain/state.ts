import { THREAD_SORT } from '../encode/horn/signature.js';
import type { Model } from './countermodel.js';
import type { Countermodel } from './explanation.js';

type Entry = Model['shown'][number];

/** A variable, with the entries that follow it and speak of its node. */
interface Holder {
  readonly name: string;
  readonly entry: Entry;
  readonly details: Entry[];
}

const CONSTANTS = ['NULL', 'MIN', 'MAX', 'UNLOCKED', 'SELF', 'other.SELF'];

/** Where a label speaks of the node of this variable, as in `x->next` and `published(x)`. */
const mentionOf = (name: string): RegExp => new RegExp(`(?<![\\w.>])${name.replace(/\W/g, '\\$&')}(?=->|\\))`, 'g');

const isNode = ({ term, value }: Entry): boolean => typeof value === 'string' && term.sort !== THREAD_SORT;
const keyOf = ({ term, value }: Entry): string => `${term.sort} ${value}`;

/** A condition, or its negation. */
function literal(text: string, holds: boolean): string {
  if (holds) return text;
  if (text.endsWith('->_flow != 0')) return text.replace(/!= 0$/, '== 0');
  return /^[\w'>.[\]-]+(\(.*\))?$/.test(text) ? `!${text}` : `!(${text})`;
}

/** Atoms about flow and history with their truth values, less those that follow from another. */
export function describeAtoms(atoms: ReadonlyMap<string, boolean>): string[] {
  const weaker = (atom: string): string[] => [
    `past(${atom})`,
    ...(/^\w+ in (\w+->_flow)$/.exec(atom)?.slice(1) ?? []).map((flow) => `${flow} != 0`),
  ];
  const follows = (atom: string, holds: boolean): boolean =>
    [...atoms].some(
      ([other, value]) => value === holds && (holds ? weaker(other).includes(atom) : weaker(atom).includes(other)),
    );
  return [...atoms].filter(([atom, holds]) => !follows(atom, holds)).map(([atom, holds]) => literal(atom, holds));
}

function holdersOf(entries: readonly Entry[]): Holder[] {
  const holders: Holder[] = [];
  for (const entry of entries) {
    const owner = holders.at(-1);
    const isDetail = owner && isNode(owner.entry) && mentionOf(owner.name).test(entry.label);
    if (isDetail) owner.details.push(entry);
    else holders.push({ name: entry.label, entry, details: [] });
  }
  return holders;
}

/** Of the variables that share a name the last keeps it, and the others get primes or, if equal to a later one, go. */
function toldApart(holders: readonly Holder[]): Holder[] {
  const distinct = holders.filter(
    ({ name, entry }, index) =>
      !holders.slice(index + 1).some((later) => later.name === name && keyOf(later.entry) === keyOf(entry)),
  );
  return distinct.map((holder, index) => {
    const hiders = distinct.slice(index + 1).filter(({ name }) => name === holder.name);
    return { ...holder, name: holder.name + "'".repeat(hiders.length) };
  });
}

/** The values of a model in the program's words. MIN and MAX are left out unless the program `usesBounds`. */
export function describeState({ shown }: Model, usesBounds: boolean): Pick<Countermodel, 'values' | 'nodes'> {
  const constants = shown.filter(({ label }) => CONSTANTS.includes(label));
  const bounds = usesBounds ? constants.filter(({ term }) => term.sort === 'Int') : [];
  const holders = toldApart(holdersOf(shown.filter((entry) => !constants.includes(entry))));
  const names = new Map<string, string>();
  const name = (entry: Entry, text: string): void => void names.set(keyOf(entry), names.get(keyOf(entry)) ?? text);
  for (const entry of [...constants.filter(({ term }) => term.sort !== 'Int'), ...bounds]) name(entry, entry.label);
  for (const holder of holders) if (isNode(holder.entry)) name(holder.entry, holder.name);

  const strangers = { node: 0, thread: 0 };
  const fact = (label: string, entry: Entry): string => {
    const { value } = entry;
    if (typeof value === 'boolean') return literal(label, value);
    const kind = isNode(entry) ? 'node' : 'thread';
    if (typeof value === 'string' && !names.has(keyOf(entry))) name(entry, `${kind}#${++strangers[kind]}`);
    return `${label} == ${names.get(keyOf(entry)) ?? value}`;
  };

  const holdsNode = ({ entry }: Holder): boolean => isNode(entry) && names.get(keyOf(entry)) !== 'NULL';
  const values = holders.filter((holder) => !holdsNode(holder)).map((holder) => fact(holder.name, holder.entry));
  const nodes = holders
    .filter((holder) => holdsNode(holder) && names.get(keyOf(holder.entry)) === holder.name)
    .map((first) => {
      const aliases = holders.filter(({ entry }) => keyOf(entry) === keyOf(first.entry));
      const facts = aliases.flatMap(({ entry: { label }, details }) =>
        details.map((detail) => fact(detail.label.replace(mentionOf(label), first.name), detail)),
      );
      return { names: aliases.map((alias) => alias.name), facts: [...new Set(facts)] };
    });
  return { values: [...bounds.map(({ label, value }) => `${label} == ${value}`), ...values], nodes };
}
