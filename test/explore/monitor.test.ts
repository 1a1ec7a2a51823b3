import fc from 'fast-check';
import { explainHistory } from '../../src/explore/linearizability/history.js';
import { invocationOf, Monitor } from '../../src/explore/linearizability/monitor.js';
import { specificationOf } from '../../src/explore/linearizability/specification.js';
import { fixture } from './programs.js';

const THREADS = 3;
const small = fc.nat({ max: 1 });
const events = fc.array(
  fc.record({ thread: fc.nat({ max: THREADS - 1 }), pick: fc.nat(), values: fc.tuple(small, small, small) }),
  {
    maxLength: 14,
    size: 'max',
  },
);

test.each(['verified/lazy-list', 'verified/rdcss', 'refuted/ring-frees-slot-early', 'refuted/semaphore-lost-wake-up'])(
  'the monitor agrees with trying every order, on the specification of %s',
  (name) => {
    const program = fixture(name);
    const specification = specificationOf(program);
    const monitor = new Monitor(specification);
    const verdicts = new Set();
    const agrees = (history) => {
      let linearizations = monitor.start(THREADS);
      const calls = [];
      for (const [time, { thread, pick, values }] of history.entries()) {
        const running = calls.find((call) => call.thread === thread && !call.results);
        if (running) {
          const arity = running.operation.points.find(({ instruction }) => instruction.kind === 'return').instruction
            .values.length;
          Object.assign(running, { results: values.slice(0, arity), returnedAt: time });
          linearizations = monitor.return(linearizations, thread, running.results);
        } else {
          const operation = program.operations[pick % program.operations.length];
          const args = values.slice(0, operation.parameters.length);
          calls.push({ thread, operation, args, calledAt: time });
          linearizations = monitor.call(linearizations, thread, invocationOf(operation, args));
        }
        expect(explainHistory(specification, calls) === undefined).toBe(linearizations !== null);
        if (!linearizations) break;
      }
      verdicts.add(linearizations !== null);
    };
    fc.assert(fc.property(events, agrees), { seed: 1, numRuns: 400 });
    expect(verdicts.size).toBe(2);
  },
);
