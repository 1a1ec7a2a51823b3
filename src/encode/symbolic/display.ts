import type { Shown } from '../../logic/horn.js';
import { int, type Term } from '../../logic/term.js';
import type { Field, Global } from '../../program/declarations.js';
import { type Heap, isPublished, readCell } from './heap.js';
import type { Scope } from '../scope.js';
import type { Thread } from './thread.js';

function shownCell(heap: Heap, label: string, location: Field | Global, node?: Term): Shown {
  const { type } = location;
  if (type.kind !== 'array') return { label, term: readCell(heap, { location, node }) };
  const at = (index: Term): Term => readCell(heap, { location, node, index });
  return { label, term: at(int(0)), array: { length: type.length, at } };
}

/** A value and, if it is a node, its fields. */
export function shownValue({ signature, ignored }: Scope, heap: Heap, label: string, term: Term): Shown[] {
  const struct = signature.structOf(term);
  if (struct?.local)
    return struct.fields.filter((field) => !ignored.has(field)).map((field) => shownCell(heap, label, field, term));
  if (!struct || term === signature.nil(term.sort)) return [{ label, term }];
  return [
    { label, term },
    ...struct.fields
      .filter((field) => !ignored.has(field))
      .map((field) => shownCell(heap, `${label}->${field.name}`, field, term)),
    { label: `published(${label})`, term: isPublished(heap, term) },
  ];
}

export function shownGlobals(scope: Scope, heap: Heap): Shown[] {
  const { signature } = scope;
  return [
    ...[...heap.published.keys()].map((sort) => ({ label: 'NULL', term: signature.nil(sort) })),
    ...(['MIN', 'MAX', 'UNLOCKED', 'SELF'] as const).map((label) => ({ label, term: signature[label] })),
    ...[...heap.globals].flatMap(([global, term]) =>
      scope.ignored.has(global) ? [] : shownValue(scope, heap, global.name, term),
    ),
    ...[...heap.arrays.keys()].flatMap((global) =>
      scope.ignored.has(global) ? [] : shownCell(heap, global.name, global),
    ),
  ];
}

/** What a countermodel should show of a thread: constants first, so that equal values can be named after them. */
export function shownValues(scope: Scope, { heap, values }: Thread): Shown[] {
  const variables = [...values].filter(([{ ghost, temporary }]) => !(ghost && temporary));
  const shown = [
    ...shownGlobals(scope, heap),
    ...variables.flatMap(([{ name, temporary }, term]) => (temporary ? [] : shownValue(scope, heap, name, term))),
  ];
  const isCurrent = (term: Term): boolean =>
    shown.some((entry) => term.kind === 'apply' && entry.term === (term.symbol.definition?.body ?? term));
  const stale = variables.filter(
    ([{ temporary, type }, term]) => temporary && type.kind !== 'pointer' && !isCurrent(term),
  );
  return [...shown, ...stale.map(([{ name }, term]) => ({ label: `last read of ${name}`, term }))];
}
