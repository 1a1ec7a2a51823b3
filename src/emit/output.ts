import { getSystemErrorMap } from 'node:util';

/** A place that cannot, or must not, be written. */
export class OutputError extends Error {}

/** Turns the system's errors into ones that name the path that the user gave. */
export function writing<Outcome>(path: string, work: () => Outcome): Outcome {
  try {
    return work();
  } catch (error) {
    const { errno } = error as NodeJS.ErrnoException;
    const cause = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
    throw cause ? new OutputError(`cannot write to ${path}: ${cause}`) : error;
  }
}
