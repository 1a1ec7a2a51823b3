// Compiles the grammar to a table of rules. The table is committed, so that tests and tsc need no build first.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import nearley from 'nearley';
import compile from 'nearley/lib/compile.js';
import nearleyLanguage from 'nearley/lib/nearley-language-bootstrapped.js';

const GRAMMAR = new URL('../grammar/hindsight.ne', import.meta.url);
const TABLE = new URL('../src/syntax/rules.generated.ts', import.meta.url);

// Without a lexer, nearley would split literals into characters.
const LEXER = '@lexer lexer\n';

function printSymbol(symbol) {
  if (typeof symbol === 'string') return `'${symbol}'`;
  if (symbol.literal) return `{ literal: '${symbol.literal}' }`;
  return `{ type: '${/has\("(\w+)"\)/.exec(symbol.token)?.[1]}' }`;
}

function printRule({ name, symbols, postprocess }) {
  return `  { name: '${name}', symbols: [${symbols.map(printSymbol).join(', ')}], postprocess: actions.${postprocess.trim()} },`;
}

export function generateRules() {
  const parser = new nearley.Parser(nearley.Grammar.fromCompiled(nearleyLanguage));
  parser.feed(LEXER + readFileSync(GRAMMAR, 'utf8'));
  return [
    '// Generated from grammar/hindsight.ne by `npm run build`. Do not edit.',
    "import * as actions from './actions.js';",
    '',
    '// prettier-ignore',
    'export const RULES: readonly actions.Rule[] = [',
    ...compile(parser.results[0], {}).rules.map(printRule),
    '];',
    '',
  ].join('\n');
}

export function buildGrammar() {
  const rules = generateRules();
  if (!existsSync(TABLE) || readFileSync(TABLE, 'utf8') !== rules) writeFileSync(TABLE, rules);
}
