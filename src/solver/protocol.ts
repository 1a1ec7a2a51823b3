const MARK = 'hindsight: end of reply';

/** Follows each batch of commands, so that both sides know where it ends. */
export const END_OF_REQUEST = `\n(echo "${MARK}")\n`;

/** Z3 echoes a string bare, and cvc5 in quotes. */
export const END_OF_REPLY = new RegExp(`"?${MARK}"?\\r?\\n`);

/** As a request of its own, it makes the embedded solver as good as new. */
export const RESET = '(reset)';

export const REPORTED_ERROR = /^\s*\(error\b.*\n/m;
