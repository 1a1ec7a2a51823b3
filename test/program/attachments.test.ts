import { compiled, complaint, lowered } from './listing.js';

const program = (code, more) => `struct Node { int v; } Node* H; int R = 0; thread_t L; ghost int G;
  void push(int k) { ${code} } ${more}`;

test.each([
  ['R = R + 1;', '(R=R+1) in push { G = k; }', '[{R} <- R]; [R <- {R} + 1; G = k]; return'],
  ['R += k;', '(R += k) in push { @effect; }', '[{R} <- R]; [R <- {R} + k; @effect]; return'],
  ['R = 1; R = 1;', '(R = 1)[2] in push { G++; }', '[R <- 1]; [R <- 1; G = G + 1]; return'],
  ['R = 1;', '(R = 1) in push { G = 1; } ghost after (R = 1) in push { G = 2; }', '[R <- 1; G = 2; G = 1]; return'],
  ['FAA(R, 2);', '(FAA(R, 2)) in push { G = @old; }', expect.stringMatching(/R <- \{R\} \+ 2; G = \{R\}\]/)],
  ['__unlock__(L);', '(__unlock__(L)) in push { G = 0; }', expect.stringMatching(/^\[unlock L; G = 0\]/)],
])('ghost code joins the write of %s, and no other step', (code, attachment, expected) =>
  expect(lowered(program(code, `ghost after ${attachment}`))).toEqual(expected),
);

test('after a CAS it runs only if that writes', () => {
  const { operations } = compiled(program('CAS(R, 0, k);', 'ghost after (CAS(R, 0, k)) in push { G = k; }'));
  const before = operations[0].points.filter(({ successors }) =>
    successors.some(({ instruction }) => instruction.kind === 'ghost'),
  );
  expect(before.map(({ instruction }) => instruction.kind)).toEqual(['write']);
});

test('a ghost field joins its struct', () => {
  const { structs } = compiled(program('H->seen[k] = true;', 'ghost bool Node::seen[];'));
  expect(structs[0].fields[1]).toMatchObject({ name: 'seen', ghost: true, index: 1, type: { kind: 'array' } });
});

test.each([
  ['ghost int Nod::g;', 'Nod'],
  ['ghost int Node::v;', '`v`'],
  ['ghost after (R = 2) in pus { }', 'pus'],
  ['ghost after (R = 3) in push { }', '`push` has no such write'],
  ['ghost after (R = 1) in push { }', '`push` has 2 such writes; choose one'],
  ['ghost after (R = 1)[3] in push { }', '`push` has only 2 such writes'],
  ['ghost after (R = 2)[0] in push { }', '`push` has only 1 such write'],
  ['ghost after (k = 0) in push { }', 'needs a write to real shared memory'],
  ['ghost after (R = 2) in push { R = 0; }', 'ghost code assigns only ghosts'],
  ['ghost after (R = 2) in push { G = @old; }', '`@old` stands only'],
  ['ghost after (R = 2) in push { G = late; }', 'late'],
])('%s is refused', (more, message) =>
  expect(complaint(program('R = 1; R = 1; R = 2; k = 0; int late = 0;', more))).toContain(message),
);
