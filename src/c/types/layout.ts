import { MAX_PARTS } from '../limits.js';
import { isScalar, type Aggregate, type CType, type Member } from './types.js';

const LOCK_SIZES = { mutex: 40, spinlock: 4, condition: 48 };

/** An incomplete type has size 0. */
export function sizeOf(type: CType): number {
  switch (type.kind) {
    case 'integer':
      return Math.ceil(type.bits / 8);
    case 'pointer':
      return 8;
    case 'array':
      return (type.length ?? 0) * sizeOf(type.element);
    case 'aggregate':
      return type.aggregate.layout?.size ?? 0;
    case 'lock':
      return LOCK_SIZES[type.name];
    case 'opaque':
      return type.size;
    default:
      return 1;
  }
}

export function alignmentOf(type: CType): number {
  if (type.kind === 'array') return alignmentOf(type.element);
  return type.kind === 'aggregate' ? (type.aggregate.layout?.alignment ?? 1) : Math.min(sizeOf(type), 8) || 1;
}

const roundUp = (size: number, alignment: number): number => Math.ceil(size / alignment) * alignment;

const partsIn = (type: CType): number =>
  type.kind === 'array'
    ? 1 + partsIn(type.element)
    : type.kind === 'aggregate'
      ? (type.aggregate.layout?.parts ?? 1)
      : 1;

export function layOut(aggregate: Aggregate, declared: readonly Omit<Member, 'offset'>[]): void {
  let [size, alignment, parts] = [0, 1, 1];
  const members = declared.map(({ name, type }) => {
    // Structs of two structs each would soon have more parts than any pass could visit.
    if (parts + partsIn(type) > MAX_PARTS)
      type = { kind: 'opaque', what: 'a struct of so many parts', size: sizeOf(type) };
    parts += partsIn(type);
    const offset = aggregate.union ? 0 : roundUp(size, alignmentOf(type));
    size = Math.max(size, offset + sizeOf(type));
    alignment = Math.max(alignment, alignmentOf(type));
    return { name, type, offset };
  });
  aggregate.layout = { members, size: roundUp(size, alignment), alignment, parts };
}

export const membersOf = (type: CType): readonly Member[] =>
  type.kind === 'aggregate' ? (type.aggregate.layout?.members ?? []) : [];

/** The members that hold its value. A union is kept as its largest member but for padding, the most finely divided. */
export function storedMembers(type: CType): readonly Member[] {
  const members = membersOf(type);
  if (type.kind !== 'aggregate' || !type.aggregate.union) return members;
  const parts = (member: Member): number => membersOf(member.type).filter(({ name }) => !name.startsWith('__')).length;
  const size = ({ type }: Member): number => (type.kind === 'array' && sizeOf(type.element) === 1 ? 0 : sizeOf(type));
  return members.toSorted((a, b) => size(b) - size(a) || parts(b) - parts(a)).slice(0, 1);
}

/** The way to a named member, through anonymous ones. */
export function pathTo(type: CType, name: string): Member[] | undefined {
  for (const member of membersOf(type)) {
    const rest = member.name === name ? [] : member.name === '' ? pathTo(member.type, name) : undefined;
    if (rest) return [member, ...rest];
  }
  return undefined;
}

/** The scalars in a type, in order. Nothing can read or write an opaque part, so those are left out. */
export function* scalarsOf(type: CType, offset = 0, name = ''): Generator<Member, void> {
  if (type.kind === 'array') {
    const size = sizeOf(type.element);
    for (let at = 0; size > 0 && type.element.kind !== 'opaque' && at < (type.length ?? 0); at++)
      yield* scalarsOf(type.element, offset + at * size, `${name}[${at}]`);
  } else if (type.kind === 'aggregate') {
    for (const member of storedMembers(type))
      yield* scalarsOf(member.type, offset + member.offset, member.name ? `${name}.${member.name}` : name);
  } else if (isScalar(type)) yield { name, type, offset };
}

/** The last member of a struct, if it is an array whose length the allocation decides. */
export function flexibleMember(type: CType): (Member & { type: { kind: 'array' } }) | undefined {
  const last = membersOf(type).at(-1);
  return last?.type.kind === 'array' && !last.type.length ? { ...last, type: last.type } : undefined;
}
