import type { Explanation } from '../../explain/explanation.js';
import type { Round } from '../../prove/attempt.js';
import type { PageEntry } from '../html/input.js';
import { count } from '../style.js';

const ROLES = ['invariant', 'rely', 'hypothesis', 'lemma', 'outline'] as const;

/** A table of the facts that were alive after each pass. */
export function convergence({ rounds, kept }: Explanation['fixpoint']): PageEntry {
  const roles = ROLES.filter((role) => rounds.some((round) => round[role] > 0));
  const row = (label: string, cell: (role: keyof Round) => string | number): string =>
    label.padEnd(8) + roles.map((role) => String(cell(role)).padStart(role.length + 2)).join('');
  const rows = [
    row('', (role) => role),
    ...rounds.map((round, pass) => row(pass === 0 ? 'guessed' : `pass ${pass}`, (role) => round[role])),
    ...(kept ? [row('used', (role) => kept[role])] : []),
  ];
  const passes = count(Math.max(0, rounds.length - 1), 'pass', 'passes');
  return { note: `facts alive, stable after ${passes} over the conditions`, text: rows.join('\n'), prose: true };
}
