// Memory as typed regions. An address is a location in one, with an index for each array on the way there.
import type { Span } from '../../syntax/span.js';
import { flexibleMember, sizeOf, storedMembers } from '../types/layout.js';
import { isScalar, sameType, VOID, type CType, type Member } from '../types/types.js';

/** `nodes` stands for any number of objects of one type. Each other region is one object. */
export type RegionKind = 'static' | 'heap' | 'local' | 'nodes';

const FARTHEST_STRAY = 4096;
const NOWHERE: CType = { kind: 'opaque', what: 'memory between or outside objects', size: 0 };

export class Region {
  readonly root: Location;
  /** The length of its flexible array member. */
  extent = 0;
  private readonly strays = new Map<number, Location>();

  constructor(
    readonly kind: RegionKind,
    public name: string,
    type: CType,
    readonly span: Span,
    readonly temporary = false,
  ) {
    this.root = new Location(this, type);
  }

  /** Gives allocated bytes the type that they are first used as. False if they are too few. */
  settle(type: CType, bytes: number): boolean {
    const [size, flexible] = [sizeOf(type), flexibleMember(type)];
    if (bytes < size || size === 0) return false;
    if (flexible) this.extent = Math.floor((bytes - flexible.offset) / (sizeOf(flexible.type.element) || 1));
    const length = flexible ? 1 : Math.floor(bytes / size);
    this.root.type = length > 1 ? { kind: 'array', element: type, length } : type;
    return true;
  }

  /**
   * A byte at which nothing starts, perhaps outside the region. Code that takes a list's head for a link inside a record
   * points there, and then steps back.
   */
  stray(bytes: number): Location | undefined {
    if (this.kind === 'nodes' || Math.abs(bytes) > FARTHEST_STRAY) return undefined;
    if (!this.strays.has(bytes)) this.strays.set(bytes, new Location(this, NOWHERE, undefined, undefined, bytes));
    return this.strays.get(bytes);
  }

  get untyped(): boolean {
    return this.root.type === VOID;
  }
}

/** A part of a region, compared by identity. All elements of an array are one location. */
export class Location {
  /** From the root to here. */
  readonly path: readonly Location[];
  private readonly children = new Map<Member | undefined, Location>();

  constructor(
    readonly region: Region,
    public type: CType,
    readonly parent?: Location,
    /** Absent for the root and for an element. */
    readonly member?: Member,
    /** How far it is from the region's start, if it is a stray. */
    readonly strayed?: number,
  ) {
    this.path = [...(parent?.path ?? []), this];
  }

  /** A member, or else the element. */
  child(member?: Member): Location {
    const type = member?.type ?? (this.type.kind === 'array' ? this.type.element : VOID);
    if (!this.children.has(member)) this.children.set(member, new Location(this.region, type, this, member));
    return this.children.get(member)!;
  }

  get isElement(): boolean {
    return !!this.parent && !this.member;
  }

  get length(): number {
    if (this.type.kind !== 'array') return 1;
    const isFlexible =
      !!this.parent && !this.parent.parent && flexibleMember(this.parent.type)?.name === this.member?.name;
    return this.type.length || (isFlexible ? this.region.extent : 0);
  }

  get size(): number {
    if (this.type.kind === 'array') return this.length * sizeOf(this.type.element);
    return !this.parent && this.region.extent > 0 ? Infinity : sizeOf(this.type);
  }

  /** The lengths of the arrays that it lies in, outermost first. */
  get dimensions(): number[] {
    return this.path.filter(({ isElement }) => isElement).map(({ parent }) => parent!.length);
  }

  /** The scalars in it. */
  get cells(): Location[] {
    if (this.type.kind === 'array') return this.child().cells;
    return isScalar(this.type) ? [this] : storedMembers(this.type).flatMap((member) => this.child(member).cells);
  }

  byteOffset(indices: readonly number[]): number {
    let at = 0;
    return this.path.reduce(
      (sum, { member, isElement, type }) => sum + (member?.offset ?? (isElement ? indices[at++]! * sizeOf(type) : 0)),
      this.strayed ?? 0,
    );
  }
}

/** A location that is reached from another: it keeps the other's indices, and adds these. */
export interface Moved {
  readonly location: Location;
  readonly added: readonly number[];
}

const fits = (have: CType, want: CType): boolean =>
  have.kind !== 'lock' && want.kind !== 'lock' && isScalar(have) && isScalar(want)
    ? sizeOf(have) === sizeOf(want)
    : sameType(have, want);

/**
 * What lies `bytes` further on. Of the nested parts that start there, it is the one of the given type if there is one.
 * It never leaves an element of an array, since its index may be unknown.
 */
export function move(from: Location, bytes: number, type?: CType): Moved | undefined {
  const { region, strayed, dimensions } = from;
  const found = strayed === undefined ? moveWithin(from, bytes, type) : moveWithin(region.root, strayed + bytes, type);
  const stray = found || dimensions.length > 0 ? undefined : region.stray(from.byteOffset([]) + bytes);
  return stray ? { location: stray, added: [] } : found;
}

function moveWithin(from: Location, bytes: number, type?: CType): Moved | undefined {
  let at = from;
  while (bytes < 0 || (bytes > 0 && bytes >= at.size)) {
    if (!at.member) return undefined;
    bytes += at.member.offset;
    at = at.parent!;
  }
  for (
    let up: Location | undefined = at;
    up && bytes === 0 && type;
    up = up.member?.offset === 0 ? up.parent : undefined
  )
    if (fits(up.type, type)) return { location: up, added: [] };
  // A struct that is seen as bytes is about to be stepped through, not read.
  const asBytes = type?.kind === 'integer' && sizeOf(type) === 1;
  let outermost: Moved | undefined;
  for (let here: Moved | undefined = { location: at, added: [] }; here;) {
    const { location }: Moved = here;
    if (bytes === 0 && (!type || fits(location.type, type))) return here;
    if (bytes === 0) outermost ??= here;
    if (bytes === 0 && asBytes && location.type.kind === 'aggregate') break;
    [here, bytes] = descend(here, bytes);
  }
  return outermost;
}

function descend({ location, added }: Moved, bytes: number): [Moved | undefined, number] {
  if (location.type.kind === 'array') {
    const size = sizeOf(location.type.element) || 1;
    return [{ location: location.child(), added: [...added, Math.floor(bytes / size)] }, bytes % size];
  }
  const member = storedMembers(location.type).findLast(({ offset }) => offset <= bytes);
  const inner = member && location.child(member);
  const rest = bytes - (member?.offset ?? 0);
  return [inner && (rest === 0 || rest < inner.size) ? { location: inner, added } : undefined, rest];
}

/** The scalar that an access of this type at this location means, if it means exactly one. */
export function cellAt(location: Location, type: CType): Moved | undefined {
  let here: Moved | undefined = { location, added: [] };
  while (here && !isScalar(here.location.type)) [here] = descend(here, 0);
  return here && fits(here.location.type, type) ? here : undefined;
}

/** The element that a pointer to this type, at this location, steps from. */
export function elementAt(location: Location, type: CType): Moved | undefined {
  if (location.isElement && sizeOf(location.type) === sizeOf(type)) return { location, added: [] };
  const isArrayOfIt = location.type.kind === 'array' && sizeOf(location.type.element) === sizeOf(type);
  return isArrayOfIt ? { location: location.child(), added: [0] } : undefined;
}
