// Mutations of a C file. Its macros hide its tree, so these go by lines that hold one statement or condition.

const STATEMENT = /^\s+[^\s#/*{}][^{}]*;\s*(\/\/.*)?$/;
const isStatement = (line = '') => STATEMENT.test(line);
const isLock = (line) => isStatement(line) && /_lock\(/.test(line);

/** Rewrites each match in a line, one at a time. */
const rewriting = (pattern, replace) => (line, at) =>
  [...line.matchAll(pattern)].map((match) => [
    [at, line.slice(0, match.index) + replace(match) + line.slice(match.index + match[0].length)],
  ]);

const OPPOSITES = {
  '==': '!=',
  '!=': '==',
  '<': '<=',
  '<=': '<',
  '>': '>=',
  '>=': '>',
  '&&': '||',
  '||': '&&',
  '+': '-',
  '-': '+',
};

const swap = (lines, at, other) => [
  [at, lines[other]],
  [other, lines[at]],
];
const nearby = (lines, at) =>
  [-3, -2, -1, 1, 2, 3].map((step) => at + step).filter((other) => isStatement(lines[other]));

/** Each gives the mutations of one line. A mutation is a list of line numbers, from 0, with their new texts. */
const LINE_OPERATORS = {
  'drop statement': (line, at) => (isStatement(line) ? [[[at, ';']]] : []),
  'swap statements': (line, at, lines) =>
    isStatement(line) && isStatement(lines[at + 1]) ? [swap(lines, at, at + 1)] : [],
  'negate condition': rewriting(
    /\b(if|while) \((.*)\)(?=\s*\{?\s*$)/g,
    ([, word, condition]) => `${word} (!(${condition}))`,
  ),
  'change operator': rewriting(/(?<= )([=!]=|[<>]=?|&&|\|\||[+-])(?= )/g, ([operator]) => OPPOSITES[operator]),
  'change constant': rewriting(
    /\b(true|false|\d+)\b/g,
    ([text]) => ({ true: 'false', false: 'true' })[text] ?? String(Number(text) + 1),
  ),
  'weaken CAS': rewriting(/_exchange_strong/g, () => '_exchange_weak'),
  'drop unlock': (line, at) => (isStatement(line) && /_unlock\(/.test(line) ? [[[at, ';']]] : []),
  'swap locks': (line, at, lines) =>
    nearby(lines, at)
      .filter((other) => other > at && isLock(line) && isLock(lines[other]))
      .map((other) => swap(lines, at, other)),
  'move free': (line, at, lines) =>
    /^\s*free\(/.test(line)
      ? nearby(lines, at).map((other) => [
          [at, ';'],
          [other, `${line.replace(/\/\/.*/, '')} ${lines[other]}`],
        ])
      : [],
};

/** Every mutation, by operator. */
export function lineMutations(text) {
  const lines = text.split('\n');
  const describe = (operator, edits) => {
    const [[at, after]] = edits;
    const changed = edits.reduce((all, [index, line]) => all.with(index, line), lines);
    return {
      change: { operator, line: at + 1, before: lines[at].trim(), after: after.trim() },
      text: changed.join('\n'),
    };
  };
  const mutations = Object.entries(LINE_OPERATORS).map(([operator, mutate]) => {
    const edits = lines.flatMap((line, at) => (/^\s*(\/\/|\/?\*|#)/.test(line) ? [] : mutate(line, at, lines)));
    return /** @type {const} */ ([operator, edits.map((each) => describe(operator, each))]);
  });
  return new Map(mutations);
}
