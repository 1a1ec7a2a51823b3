import { readFileSync } from 'node:fs';
import { prove } from '../../src/prove/prove.js';
import { solverStarter } from '../../src/solver/start.js';
import { compiled } from '../program/listing.js';

export const startSolver = solverStarter('auto');

export const fixture = (name) => readFileSync(`fixtures/${name}.hind`, 'utf8');

export const proved = (text, options = {}) => prove(compiled(text), { startSolver, jobs: 1, ...options });

export const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split('\n').length;

export const messagesOf = ({ diagnostics }) => diagnostics.map(({ message }) => message);
