import type { Chooser } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';

/** Steps through every sequence of choices, as a move is run again and again. */
export class ChoiceEnumerator implements Chooser {
  private readonly digits: number[] = [];
  private readonly limits: number[] = [];
  private position = 0;

  choose(options: readonly Value[]): Value {
    if (this.position === this.digits.length) {
      this.digits.push(0);
      this.limits.push(options.length);
    }
    return options[this.digits[this.position++]!]!;
  }

  rewind(): void {
    this.position = 0;
  }

  /** False once every sequence has been given; it then starts afresh. */
  turn(): boolean {
    const { digits, limits } = this;
    this.rewind();
    while (digits.length > 0 && ++digits[digits.length - 1]! >= limits.at(-1)!) {
      digits.pop();
      limits.pop();
    }
    return digits.length > 0;
  }
}
