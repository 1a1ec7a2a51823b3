// Random C functions over integers of every type, pointers, structs and jumps. They have no undefined behaviour, and
// their sums and products are of small numbers, since the front end assumes that those do not overflow.

const TYPES = [
  'bool',
  'signed char',
  'unsigned char',
  'short',
  'unsigned short',
  'int',
  'unsigned',
  'long',
  'unsigned long',
];
const NUMBERS = [
  '0',
  '1',
  '2',
  '3',
  '7',
  '-1',
  '-2',
  '-6',
  '127',
  '128',
  '255',
  '-129',
  '65535',
  '5u',
  '-3L',
  '0x80000000',
  '-1u',
  '-4ul',
  '0x100000001',
];
const MASKS = ['1', '6', '0xff', '0x50', '~1', '~0x30', '~7ul', '0xffffff00u'];

export function generate(random, name) {
  const pick = (items) => random.pick(items);
  const [first, second, third] = [pick(TYPES), pick(TYPES), pick(TYPES)];
  const g = `${name}_`;
  const places = [
    'x',
    'y',
    'z',
    `${g}n`,
    's.f',
    's.g',
    '(*p)',
    'q->f',
    'q->g',
    `${g}array[(unsigned char)a % 3]`,
    `${g}pairs[b & 1].g`,
    'local[a & 1]',
  ];
  const small = (depth) => `(${pick(TYPES)})(signed char)${expression(depth)}`;
  const narrow = (depth) => `(${pick(['int', 'unsigned', 'long', 'unsigned long'])})(signed char)${expression(depth)}`;

  function expression(depth) {
    if (depth === 0) return pick([pick(places), pick(places), 'a', 'b', `(${pick(NUMBERS)})`]);
    const inner = () => expression(random.below(depth));
    const forms = [
      () => `(${pick(TYPES)})${inner()}`,
      () => `${inner()} ${pick(['==', '!=', '<', '<=', '>', '>='])} ${inner()}`,
      () => `${small(depth - 1)} ${pick(['<', '==', '>='])} ${small(depth - 1)}`,
      () => `${inner()} ${pick(['&&', '||'])} ${inner()}`,
      () => `${inner()} ? ${inner()} : ${inner()}`,
      () => `${pick(['!', '~'])}${inner()}`,
      () => `${inner()} ${pick(['/', '%'])} ${pick(['2', '3', '8', '5u', '7ul', '10L'])}`,
      () => `${inner()} ${pick(['&', '|', '^'])} ${pick(MASKS)}`,
      () => `${inner()} >> ${pick(['1', '4', '31'])}`,
      () => `${pick(['', '-'])}${narrow(depth - 1)} ${pick(['+', '-'])} (signed char)${inner()}`,
      () => `${narrow(depth - 1)} * ${pick(['3', '-2'])}`,
      () => `(unsigned)${inner()} * 2654435761u`,
      () => `${g}helper(${inner()}, s).f`,
    ];
    return `(${pick(forms)()})`;
  }

  let labels = 0;
  function statement(depth, inLoop) {
    const body = (looping = inLoop) => `{ ${statement(depth - 1, looping)} ${statement(depth - 1, looping)} }`;
    const simple = [
      () => `${pick(places)} = ${expression(3)};`,
      () => `${pick(places)} = ${expression(2)};`,
      () => `${pick(places)} ${pick(['&=', '|=', '^='])} ${pick(MASKS)};`,
      () => `p = ${pick(['&x', '&s.f', '&q->f', `&${g}n`, `${g}array + (b & 1)`])};`,
      () => `q = ${pick(['&s', `&${g}pairs[a & 1]`, `${g}pairs`, `calloc(1, sizeof *q)`])};`,
      () => pick(['s = *q;', `*q = (struct ${g}pair){.g = ${expression(1)}};`]),
      () =>
        `{ ${third} t = (signed char)${expression(1)} / 2; ${pick(places)} = ${pick(['t++', '--t', '(t += 3)'])}; z = t; }`,
      () =>
        inLoop
          ? `if (${expression(1)}) ${pick(['break', 'continue'])};`
          : `if (${expression(2)}) return (signed char)${expression(1)};`,
    ];
    const compound = [
      () => `if (${expression(2)}) ${body()} else ${body()}`,
      () => `for (int i = 0; i < (b & 3); i++) ${body(true)}`,
      () =>
        `switch (${expression(1)} % 4) { case 0: ${body()} case -1: ${body()} break; default: ${body()} case 2 ... 3:; }`,
      (label = `skip${labels++}`) => `if (${expression(1)}) goto ${label}; ${body()} ${label}:;`,
    ];
    return pick(depth > 0 && random.chance(0.5) ? compound : simple)();
  }

  const result = pick(['long', 'unsigned long']);
  return `
struct ${g}pair { ${first} f; ${second} g; };
static ${first} ${g}n = ${pick(NUMBERS)}, ${g}array[3] = {[1] = ${pick(NUMBERS)}};
static struct ${g}pair ${g}pairs[] = {${pick(NUMBERS)}, ${pick(NUMBERS)}, {.g = 1}};
static struct ${g}pair ${g}helper(${third} v, struct ${g}pair w) { if (v) w.f = v; return w; }
${result} ${name}(int a, int b) {
  ${first} x = a, *p = &x; ${second} y = b; ${third} z = 1, local[2] = {b};
  struct ${g}pair s = {a}, *q = &s;
  ${Array.from({ length: 4 }, () => statement(2, false)).join('\n  ')}
  switch (b & 3) { case 0: return ${pick(places)}; case 1: return ${pick(places)}; }
  return ${expression(3)};
}
`;
}
