import type { Progress } from '../api/options.js';
import { harmless, type Style } from '../report/style.js';

const REDRAW_MS = 80;
const ERASE_LINE = '\r\x1b[K';
const DEFAULT_WIDTH = 120;

const ACTIVITIES: Readonly<Record<Progress['phase'], string>> = {
  search: 'searching for bugs',
  'deeper-search': 'searching deeper',
  sampling: 'sampling executions',
  encoding: 'encoding',
  inference: 'inferring a proof',
  minimising: 'minimising the proof',
  'final-check': 'checking the proof',
  explaining: 'explaining the proof',
  solving: 'solving',
};

const isInteractive = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== 'dumb';

export function outputStyle(color?: boolean): Style {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : isInteractive(process.stdout);
  return { color: color ?? (!NO_COLOR && wanted), width: process.stdout.columns || DEFAULT_WIDTH };
}

/** One line on stderr that rewrites itself. It shows nothing unless stderr is a terminal. */
export class ProgressLine {
  private drawnAt = -Infinity;
  private phase?: Progress['phase'];

  constructor(private readonly label: string) {}

  readonly update = ({ phase, done, total }: Progress): void => {
    if (!isInteractive(process.stderr)) return;
    const now = performance.now();
    if (phase === this.phase && now - this.drawnAt < REDRAW_MS) return;
    [this.phase, this.drawnAt] = [phase, now];
    const line = harmless(`${this.label}: ${ACTIVITIES[phase]}${total > 0 ? ` ${done}/${total}` : ''}`);
    // A line that wraps cannot be erased.
    process.stderr.write(ERASE_LINE + line.slice(1 - (process.stderr.columns || DEFAULT_WIDTH)));
  };

  clear(): void {
    if (this.phase) process.stderr.write(ERASE_LINE);
    this.phase = undefined;
  }
}
