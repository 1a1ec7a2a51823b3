import type { Explanation } from '../../explain/explanation.js';

const MEANINGS: readonly (readonly [RegExp, string])[] = [
  [/\bpast\(/, 'past(p): p has held at some moment since this call began'],
  [/\bnow\(/, 'now(e), inside past: the present value of e'],
  [/\blinearized\b/, 'linearized: this call has taken effect'],
  [/\breturned\d*\b/, 'returned: the value that this return gives'],
  [/\bresult\b/, 'result, unless the program declares it: what the specification gave when this call took effect'],
  [/\bresult1\b/, 'result1: the second of the values that it gave'],
  [/\blast\(/, 'last(e): what e gave when the call last evaluated it'],
  [/_flow</, 'x->_flow<f>: the keys whose path reaches x when it follows the links f of an upper level'],
  [/\bhanded\b/, 'handed: the record that this call has installed, or NULL'],
  [/\bold\(/, 'old(e): the value of e before the other threads ran'],
  [/\.(start|end|at)\(/, 's.at(i): the items of a seq s, which lie from position s.start() to s.end() - 1'],
  [/\bother\./, 'other.v: the variable v of the other call; other.SELF is its thread'],
  [/\bcalls\(line/, 'calls(line ...): how many calls are there'],
  [/->freed\b/, 'x->freed, unless the program declares it: x has been freed'],
  [/\blocksHeld\b/, 'locksHeld: how many locks this call holds'],
];

/** The words of the facts that the program does not declare. */
export function notation({ reduction, outline, invariants, calls, rely, races, interferences }: Explanation): string[] {
  const text = [
    ...outline,
    ...interferences.map(({ guard, command }) => ({ facts: [...guard, command] })),
    ...invariants,
    ...calls,
    ...rely,
    ...races,
  ]
    .flatMap(({ facts }) => facts)
    .join('\n');
  const meanings = MEANINGS.filter(([word]) => word.test(text)).map(([, meaning]) => meaning);
  return reduction ? [reduction, ...meanings] : meanings;
}
