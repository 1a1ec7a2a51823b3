// What the name and the types of an operation say.
import type { Signature } from '../check/checked.js';
import { printType } from '../print.js';
import type { SetRole } from '../program.js';

export const SET_OPERATIONS: ReadonlyMap<string, SetRole> = new Map([
  ['contains', 'contains'],
  ['add', 'add'],
  ['insert', 'add'],
  ['remove', 'remove'],
  ['delete', 'remove'],
]);

export function setRoleOf(name: string): SetRole | undefined {
  return name.startsWith('maintenance') ? 'maintenance' : SET_OPERATIONS.get(name);
}

export function printSignature({ name, parameters, results }: Signature, named = false): string {
  const returned = results.map(printType).join(', ');
  const result = results.length > 1 ? `<${returned}>` : returned || 'void';
  return `${result} ${name}(${parameters.map((parameter) => printType(parameter.type) + (named ? ` ${parameter.name}` : '')).join(', ')})`;
}
