import type { Span } from '../../syntax/span.js';
import type { Field, Struct, Type } from '../declarations.js';
import { printType } from '../print.js';

/** A local array is the one field of a node that the user never sees. Arrays of one type share a struct. */
export class LocalArrays {
  private readonly fields = new Map<string, Field>();

  constructor(private readonly declared: readonly Struct[]) {}

  /** The declared structs, and then the hidden ones. */
  get structs(): Struct[] {
    return [...this.declared, ...[...this.fields.values()].map(({ struct }) => struct)];
  }

  fieldFor(type: Type, span: Span): Field {
    const written = printType(type);
    const known = this.fields.get(written);
    if (known) return known;
    let name = written.replace(/\W+/g, '_') + 'array';
    while (this.structs.some((struct) => struct.name === name)) name += '_';
    const struct = { name, fields: [] as Field[], span, local: true } as const;
    const field = { name: 'elements', type, struct, index: 0 };
    struct.fields.push(field);
    this.fields.set(written, field);
    return field;
  }
}
