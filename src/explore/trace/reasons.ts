// Sentences that say why the end of an execution is a fault.

import type { Span } from '../../syntax/span.js';
import type { Pending } from '../interpreter/effects.js';
import type { Fault } from '../interpreter/fault.js';
import { type Address, isSameAddress } from '../interpreter/heap.js';
import { explainHistory, scalarCall } from '../linearizability/history.js';
import type { Specification } from '../linearizability/specification.js';
import type { AbstractHistory } from './abstract-states.js';
import { callText } from './counterexample.js';
import type { Recording, Row } from './recorder.js';
import type { ValueNames } from './value-names.js';

export interface Story extends Recording {
  readonly specification: Specification;
  readonly names: ValueNames;
  readonly abstract: AbstractHistory;
}

export function reasonsFor(fault: Fault, story: Story): string[] {
  const { freed, pending = [] } = fault.details;
  if (fault.kind === 'not-linearizable') {
    const sentences = explainHistory(story.specification, story.calls);
    if (!sentences) throw new Error('a replayed history is linearizable');
    return sentences;
  }
  if (freed !== undefined) {
    const row = story.rows.findLast(({ effects }) =>
      effects.some((effect) => effect.kind === 'free' && effect.node === freed),
    );
    return [
      `${story.names.node(freed)} was freed ${row ? `by ${actor(row, story)} at ${lineOf(row.point.span)}` : 'in __init__'}.`,
    ];
  }
  const rows = story.rows.slice(story.rows.length - pending.length);
  const sentences = pending.map(({ action }, position) => pendingSentence(action, rows[position]!, story));
  return fault.kind === 'stuck' ? [...sentences, ...dueCalls(story)] : sentences;
}

function lineOf({ start, source }: Span): string {
  return source ? `line ${start.line} of ${source.file}` : `line ${start.line}`;
}

function callName(index: number, { calls }: Story): string {
  return `${callText({ ...scalarCall(calls[index]!), results: undefined })} [${index + 1}]`;
}

function actor({ thread, call }: Row, story: Story): string {
  return call === undefined ? '__init__' : `thread ${thread} in ${callName(call, story)}`;
}

function pendingSentence(action: Pending['action'], row: Row, story: Story): string {
  const subject = actor(row, story).replace(/^t/, 'T');
  const where = lineOf(row.point.span);
  if (action.kind === 'spins') return `${subject} spins at ${where}, and no running call lets it out.`;
  const place = story.names.place(action);
  if (action.kind === 'accesses')
    return `${subject} is about to ${action.writes ? 'write' : 'read'} ${place} at ${where}, ${action.plain ? 'not atomically' : 'atomically'}.`;
  if (action.for === 'signal')
    return `${subject} waits at ${where} for a signal on ${place}, which no running call sends.`;
  return `${subject} waits at ${where} for ${place}, which ${holderOf(action, row.thread, story)}.`;
}

function holderOf(lock: Address, waiter: number, story: Story): string {
  const isOn = (kind: 'lock' | 'unlock', { effects }: Row) =>
    effects.some((effect) => effect.kind === kind && isSameAddress(effect, lock));
  const row = story.rows.findLast((other) => isOn('lock', other) || isOn('unlock', other));
  if (!row) return 'has been held from the start';
  if (isOn('unlock', row)) return 'the same step has already taken';
  const where = lineOf(row.point.span);
  if (story.calls[row.call!]!.results)
    return `${callName(row.call!, story)} took at ${where} and still held when it returned`;
  return row.thread === waiter ? `it took itself at ${where}` : `thread ${row.thread} took at ${where}`;
}

/** Where calls may wait by right, which of them should not. */
function dueCalls(story: Story): string[] {
  const { specification, abstract, calls } = story;
  const running = [...calls.entries()].filter(([, { results }]) => !results);
  const state = abstract.earliest;
  if (!state || !running.some(([, { operation }]) => abstract.awaits(operation))) return [];
  const due = running.filter(([, { operation, args }]) => specification.isReady(state, operation, args));
  if (due.length === 0) return [];
  const names = due.map(([index]) => callName(index, story)).join(' or ');
  return [`The specification lets ${names} finish, since ${specification.describe(state)}.`];
}
