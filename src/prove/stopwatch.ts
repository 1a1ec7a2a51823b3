import type { ProofPhase, ProveOptions } from './attempt.js';

/** Charges time to one phase after another, and reports progress. */
export class Stopwatch {
  private readonly spent: Record<ProofPhase, number> = {
    sampling: 0,
    encoding: 0,
    inference: 0,
    minimising: 0,
    'final-check': 0,
  };
  private phase: ProofPhase = 'sampling';
  private readonly start = performance.now();
  private since = performance.now();

  constructor(private readonly options: ProveOptions) {}

  enter(phase: ProofPhase, done = 0, total = 0): void {
    this.options.signal?.throwIfAborted();
    this.seconds();
    this.phase = phase;
    this.options.onProgress?.(phase, done, total);
  }

  isLate(): boolean {
    return this.deadline(1)();
  }

  /** A test of whether this share of the patience that is now left has run out. */
  deadline(share: number): () => boolean {
    const now = performance.now();
    const end = now + share * (this.start + 1000 * (this.options.patience ?? Infinity) - now);
    return () => {
      this.options.signal?.throwIfAborted();
      return performance.now() >= end;
    };
  }

  seconds(): Record<ProofPhase, number> {
    const now = performance.now();
    this.spent[this.phase] += (now - this.since) / 1000;
    this.since = now;
    return { ...this.spent };
  }
}
