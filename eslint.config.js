import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './scripts/lint/imports.js';

// Each of these is one pass over a syntax tree, so its files call each other as the rules of the grammar do.
const RECURSIVE_PASSES = ['src/c/parse', 'src/c/lower', 'src/program/check', 'src/program/lower'];

export default typescript.config(
  { ignores: ['dist/', 'coverage/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**'],
    plugins: { imports },
    rules: { 'imports/direction': 'error', 'imports/no-cycle': ['error', { recursive: RECURSIVE_PASSES }] },
  },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
);
