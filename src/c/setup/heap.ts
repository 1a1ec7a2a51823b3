import type { Span } from '../../syntax/span.js';
import { addressOf, integerOf, type Address, type Constant } from '../memory/constants.js';
import type { Location, Region } from '../memory/locations.js';
import { numeric } from '../types/types.js';

interface Contents {
  readonly zeroed: boolean;
  readonly bytes: number;
  /** By cell, and then by its indices. */
  readonly written: Map<Location, Map<string, { readonly value?: Constant; readonly span: Span }>>;
}

/** The objects that exist while the set-up runs, and after it, with their values. */
export class Heap {
  readonly objects = new Map<Region, Contents>();

  create(region: Region, zeroed: boolean, bytes = region.root.size): Address {
    this.objects.set(region, { zeroed, bytes, written: new Map() });
    return addressOf(region.root);
  }

  /** Nothing, if the cell is indeterminate, as a pointer is once its object has ended. */
  read(cell: Location, indices: readonly number[]): Constant | undefined {
    const entry = this.objects.get(cell.region)?.written.get(cell)?.get(indices.join());
    return entry ? this.live(entry.value) : this.unwritten(cell);
  }

  write(cell: Location, indices: readonly number[], value: Constant | undefined, span: Span): void {
    const { written } = this.objects.get(cell.region)!;
    if (!written.has(cell)) written.set(cell, new Map());
    written.get(cell)!.set(indices.join(), { value, span });
  }

  /** Every value that some element of the cell has. */
  valuesOf(cell: Location): (Constant | undefined)[] {
    const entries = this.entriesOf(cell);
    const isFull = entries.length === cell.dimensions.reduce((product, length) => product * length, 1);
    return [...entries.map(({ value }) => value), ...(isFull ? [] : [this.unwritten(cell)])];
  }

  entriesOf(cell: Location): { indices: number[]; value?: Constant; span: Span }[] {
    return [...(this.objects.get(cell.region)?.written.get(cell) ?? [])].map(([key, { value, span }]) => ({
      indices: key === '' ? [] : key.split(',').map(Number),
      value: this.live(value),
      span,
    }));
  }

  /** A zeroed spin lock is a taken one in glibc, so it needs its `init`. */
  unwritten({ region, type }: Location): Constant | undefined {
    const isValid = this.objects.get(region)?.zeroed && !(type.kind === 'lock' && type.name === 'spinlock');
    return isValid ? integerOf(0, numeric(type)) : undefined;
  }

  private live(value?: Constant): Constant | undefined {
    return value?.kind === 'address' && !this.objects.has(value.location.region) ? undefined : value;
  }
}
