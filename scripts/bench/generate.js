// Families of correct programs that differ only in size.

const repeat = (count, text) => Array.from({ length: count }, (_, index) => text(index + 1)).join('\n');

/** A lock-free list whose nodes have a stamp that plays no part in the set. */
const list = ({ beforeLinking = '', maintenance = '' }) => `
struct Node { int key; int stamp; bool marked; Node* next; }
Node* Head;
Node* Tail;

void __init__() {
    Tail = malloc;
    <Tail->key, Tail->marked> = <MAX, false>;
    Head = malloc;
    <Head->key, Head->marked, Head->next> = <MIN, false, Tail>;
}

inline <Node*, Node*> find(int key) {
    Node* pred = Head;
    loop {
        Node* curr = pred->next;
        if (curr->marked) {
            Node* succ = curr->next;
            if (!CAS(<pred->next, pred->marked>, <curr, false>, <succ, false>)) pred = Head;
        } else if (curr->key < key) pred = curr;
        else return <pred, curr>;
    }
}

bool contains(int key) {
    Node* curr = Head;
    while (curr->key < key) curr = curr->next;
    return curr->key == key && !curr->marked;
}

bool add(int key) {
    loop {
        Node* pred, curr;
        <pred, curr> = find(key);
        if (curr->key == key) return false;
        int stamp = 0;
${beforeLinking}
        Node* node = malloc;
        <node->key, node->stamp, node->marked, node->next> = <key, stamp, false, curr>;
        if (CAS(<pred->next, pred->marked>, <curr, false>, <node, false>)) return true;
    }
}

bool remove(int key) {
    loop {
        Node* pred, curr;
        <pred, curr> = find(key);
        if (curr->key != key) return false;
        if (CAS(curr->marked, false, true)) {
            curr->stamp = key;
            return true;
        }
    }
}
${maintenance}
`;

const sweeper = (index) => `
void maintenance${index}() {
    Node* pred = Head;
    Node* curr = pred->next;
    while (curr != Tail && !curr->marked) {
        pred = curr;
        curr = curr->next;
    }
    if (curr == Tail) return;
    Node* succ = curr->next;
    if (CAS(<pred->next, pred->marked>, <curr, false>, <succ, false>)) pred->stamp = ${index};
}`;

/** A two-cell counter with pairs of operations, and a load figure that plays no part in the count. */
const counter = ({ pairs = 1, beforeIncrement = '' }) => `
int Left;
int Right;
int Load;

spec {
    int count = 0;
${repeat(pairs, (index) => `    void increment${index}() { count = count + 1; }\n    int read${index}() { return count; }`)}
}
def @abstraction { count == Left + Right }

void __init__() { Left = 0; Right = 0; Load = 0; }
${repeat(pairs, (index) => counterOperations(index, beforeIncrement))}
`;

const counterOperations = (index, beforeIncrement) => `
void increment${index}() {
${beforeIncrement}
    if (nondet()) FAA(Left, 1);
    else FAA(Right, 1);
}
int read${index}() { return Left + Right; }`;

const stampBranch = (index) => `        if (curr->stamp > ${index}) stamp = pred->stamp;`;
const loadBranch = (index) => `    if (Load > ${index}) FAA(Load, -1);\n    else FAA(Load, 1);`;

export const FAMILIES = [
  { name: 'list operations', sizes: [3, 10, 30], text: (size) => list({ maintenance: repeat(size - 3, sweeper) }) },
  { name: 'counter operations', sizes: [2, 6, 20], text: (size) => counter({ pairs: size / 2 }) },
  { name: 'list branches', sizes: [3, 10, 30], text: (size) => list({ beforeLinking: repeat(size, stampBranch) }) },
  {
    name: 'counter branches',
    sizes: [3, 10, 30],
    text: (size) => counter({ beforeIncrement: repeat(size, loadBranch) }),
  },
];
