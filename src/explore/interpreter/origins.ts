import { someSubexpression } from '../../program/traversal.js';
import type { Executable } from './executable.js';
import type { Memory } from './heap.js';
import { expressionsIn } from './parts.js';

/** Remembers what `__init__` leaves where it has no choice but that of the hash function, since it may be long. */
export class Origins {
  private readonly known: Memory[] = [];
  private readonly hashes: boolean;
  private readonly chooses: boolean;

  constructor(private readonly executable: Pick<Executable, 'program' | 'hashes'>) {
    const { initializer } = executable.program;
    this.hashes = expressionsIn(initializer).some((whole) => someSubexpression(whole, ({ kind }) => kind === 'hash'));
    this.chooses = initializer.points.some(({ instruction: { kind } }) => ['choose', 'stub', 'free'].includes(kind));
  }

  get(hash: number): Memory | undefined {
    const other = this.hashes ? undefined : this.known.find(Boolean);
    if (other) this.known[hash] ??= { ...other, hash: this.executable.hashes[hash]! };
    return this.known[hash];
  }

  /** Takes the memory of a run that read no arbitrary value. False if another run could differ all the same. */
  remember(hash: number, memory: Memory): boolean {
    if (!this.chooses) this.known[hash] = memory;
    return !this.chooses;
  }
}
