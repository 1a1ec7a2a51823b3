// Braced initializers, with their designators and left-out braces.
import type { Span } from '../../syntax/span.js';
import type { CExpression, Designator, Initializer } from '../parse/tree.js';
import { mismatch, unsupported } from '../problem.js';
import { membersOf, pathTo, sizeOf } from '../types/layout.js';
import { describe, isScalar, sameType, type CType, type Member } from '../types/types.js';
import type { Emitter, Place } from './emitter.js';
import { valueOf } from './expressions.js';
import { convert } from './operators.js';
import { oracleFor } from './oracle.js';
import { clear, partOf, write } from './places.js';
import { unordered } from './unordered.js';

type Part = Omit<Member, 'name'>;

/** A part and its value. With no value, the part is cleared. */
interface Entry extends Part {
  readonly value?: CExpression;
}

/** `cleared` says that the place holds zeros already. */
export function initialize(e: Emitter, place: Place, initializer: Initializer, span: Span, cleared = false): void {
  const { entries } = flatten(e, { type: place.type, offset: 0 }, initializer);
  const values = unordered(
    e,
    entries.map(
      ({ type, value }) =>
        () =>
          value && convert(e, valueOf(e, value), type, value.span),
    ),
    span,
  );
  entries.forEach((entry, at) => {
    const [part, value] = [partOf(e, place, entry), values[at]];
    if (value) write(e, part, value, span, []);
    else if (at > 0 || !cleared) clear(e, part, span);
  });
}

export const lengthOf = (e: Emitter, type: CType, initializer: Initializer): number =>
  flatten(e, { type, offset: 0 }, initializer).length;

function childOf({ type, offset }: Part, index: number): Part | undefined {
  if (type.kind === 'array')
    return index >= 0 && index < (type.length ?? Infinity)
      ? { type: type.element, offset: offset + index * sizeOf(type.element) }
      : undefined;
  const member = membersOf(type)[index];
  return member && { type: member.type, offset: offset + member.offset };
}

function flatten(e: Emitter, whole: Part, initializer: Initializer): { entries: Entry[]; length: number } {
  const { span } = initializer;
  if (initializer.kind !== 'list') {
    if (whole.type.kind === 'array') throw unsupported('an array that starts as a string', span);
    return { entries: [{ ...whole, value: initializer }], length: 1 };
  }
  const [first] = initializer.items;
  if (first && (isScalar(whole.type) || whole.type.kind === 'opaque')) return flatten(e, whole, first.value);

  const entries: Entry[] = [whole];
  let length = 0;
  // The way from the whole to the part that the next item fills.
  let way = [{ parent: whole, index: 0 }];
  const current = (): Part => {
    const part = childOf(way.at(-1)!.parent, way.at(-1)!.index);
    if (!part) throw mismatch(`this initializer does not fit \`${describe(whole.type)}\``, span);
    return part;
  };
  for (const { designators, value } of initializer.items) {
    if (designators.length > 0) way = [];
    for (const designator of designators)
      for (const index of indicesOf((way.length > 0 ? current() : whole).type, designator, span))
        way.push({ parent: way.length > 0 ? current() : whole, index });
    while (value.kind !== 'list' && isFilledInParts(e, current().type, value))
      way.push({ parent: current(), index: 0 });
    // `{0}` clears anything, opaque parts too.
    if (current().type.kind !== 'opaque' || value.kind !== 'number')
      entries.push(...flatten(e, current(), value).entries);
    length = Math.max(length, way[0]!.index + 1);
    for (let top = way.at(-1)!; ; top = way.at(-1)!) {
      const { type } = top.parent;
      top.index = type.kind === 'aggregate' && type.aggregate.union ? -1 : top.index + 1;
      if (way.length === 1 || childOf(top.parent, top.index)) break;
      way.pop();
    }
  }
  return { entries, length };
}

function isFilledInParts(e: Emitter, type: CType, value: CExpression): boolean {
  if (type.kind === 'array') return value.kind !== 'string' || type.element.kind !== 'integer';
  return type.kind === 'aggregate' && !sameType(oracleFor(e.linker).typeOf(value), type);
}

function indicesOf(type: CType, designator: Designator, span: Span): number[] {
  if ('index' in designator && type.kind === 'array') return [designator.index];
  const path = 'member' in designator && pathTo(type, designator.member);
  if (!path) throw mismatch(`\`${describe(type)}\` has no such member`, span);
  return path.map((member, at) => membersOf(path[at - 1]?.type ?? type).indexOf(member));
}
