export const indices = (length) => Array.from({ length }, (_, index) => index);

export const assignments = (atoms) =>
  indices(2 ** atoms).map((bits) => Uint8Array.from(indices(atoms), (atom) => (bits >> atom) & 1));

export const satisfies = (values, clause) => clause.some((literal) => values[literal >> 1] !== (literal & 1));

/** One digit for each assignment: whether it satisfies all the clauses. */
export const truthTable = (atoms, clauses) =>
  assignments(atoms)
    .map((values) => +clauses.every((clause) => satisfies(values, clause)))
    .join('');

export const randomClause = (random, atoms, longest) => [
  ...new Set(indices(1 + random.below(longest)).map(() => random.below(2 * atoms))),
];
