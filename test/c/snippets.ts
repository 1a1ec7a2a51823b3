// Functions of two ints, one for each group of constructs that the generator does not write. Statics carry over calls.

export const SNIPPETS = {
  failedExchange: `static atomic_int cell;
int failedExchange(int a, int b) { int seen = a; bool done = atomic_compare_exchange_strong(&cell, &seen, b); return 2 * seen + done; }`,

  fetchForms: `static _Atomic unsigned char tiny = 250; static long wide; static atomic_flag flag = ATOMIC_FLAG_INIT;
long fetchForms(int a, int b) {
  long sum = atomic_fetch_add(&tiny, a);
  sum += tiny -= b; sum += tiny++; sum += __atomic_sub_fetch(&wide, a, __ATOMIC_RELAXED); sum += __sync_fetch_and_or(&wide, 4);
  sum += __sync_val_compare_and_swap(&wide, 4, b); sum += __sync_lock_test_and_set(&wide, a); sum += __sync_xor_and_fetch(&wide, 3);
  if (a > b) { atomic_flag_clear(&flag); __sync_lock_release(&wide); }
  long in = b, out; __atomic_exchange(&wide, &in, &out, __ATOMIC_SEQ_CST);
  return sum + out + atomic_flag_test_and_set(&flag);
}`,

  countedPointer: `struct counted { struct box *box; unsigned long count; }; struct box { int v; };
static _Atomic struct counted slot;
int countedPointer(int a, int b) {
  struct counted old = atomic_load(&slot), fresh = {malloc(sizeof(struct box)), old.count + 1};
  fresh.box->v = a;
  if (b < 0) old.count--;
  if (!atomic_compare_exchange_strong(&slot, &old, fresh)) return -(int)old.count;
  return old.box ? old.box->v : 99;
}`,

  doubleWord: `typedef union { struct { int *p; long n; }; unsigned __int128 both; } duo;
static duo shared __attribute__((aligned(16))); static int one = 1, two = 2;
int doubleWord(int a, int b) {
  duo old = shared, next = {{a & 1 ? &one : &two, b}};
  old.n += a > 2;
  return __sync_bool_compare_and_swap(&shared.both, old.both, next.both) ? *shared.p + shared.n : -1000;
}`,

  indirectLinks: `struct item { int v; struct item *next; }; static struct item *items;
int indirectLinks(int a, int b) {
  struct item **link = &items; int position = 0;
  for (; *link && (*link)->v < a; link = &(*link)->next) position++;
  if (*link && (*link)->v == a) { struct item *gone = *link; *link = gone->next; free(gone); return -position - 1; }
  struct item *fresh = malloc(sizeof *fresh); fresh->v = a; fresh->next = *link; *link = fresh;
  return position;
}`,

  twoMarks: `struct leaf { int v; }; static struct leaf *edge;
int twoMarks(int a, int b) {
  uintptr_t word = (uintptr_t)edge; struct leaf *leaf = (struct leaf *)(word & ~3ul);
  int result = (word & 3) + 4 * !!(word & 2) + (leaf ? 8 * leaf->v : 0) + (edge == leaf);
  if (a < 0) { leaf = calloc(1, sizeof *leaf); leaf->v = a; }
  edge = (struct leaf *)(((uintptr_t)leaf | (b & 3)) ^ (a > 2));
  return result;
}`,

  embeddedLinks: `struct ring { struct ring *next, *prev; }; struct task { long id; struct ring ring; };
static struct ring tasks = {&tasks, &tasks};
#define container(p, T, m) ({ typeof(((T *)0)->m) *inner = (p); (T *)((char *)inner - (size_t)&((T *)0)->m); })
long embeddedLinks(int a, int b) {
  struct task *t = malloc(sizeof *t); t->id = a;
  t->ring = (struct ring){&tasks, tasks.prev}; tasks.prev->next = &t->ring; tasks.prev = &t->ring;
  long sum = 0;
  for (struct ring *r = tasks.next; r != &tasks; r = r->next) sum += container(r, struct task, ring)->id;
  return sum;
}`,

  pointerArithmetic: `static int row[5], *cursor = row + 1, grid[2][3] = {{1, 2}, 3, 4, 5};
int pointerArithmetic(int a, int b) {
  *cursor++ = a;
  if (cursor >= row + sizeof row / sizeof *row) cursor = row;
  grid[a & 1][(unsigned)b % 3] += 1[row];
  return (cursor - row) + 10 * *cursor + (cursor == &row[2]) + grid[1][2] - grid[b & 1][1];
}`,

  functionPointers: `static int up(int v) { return v + 1; } static int down(int v) { return v - 1; }
static int twice(int (*f)(int), int v) { return f((*f)(v)); }
static int (*const moves[])(int) = {up, down}, (*current)(int) = up;
static int steps(int n, int count) { if (n <= 0) return count; return steps(n / 2, count + 1); }
int functionPointers(int a, int b) { int r = twice(current, a); current = moves[b & 1]; return r + steps(b, 0); }`,

  declarations: `typedef int number; enum color { RED = -1, GREEN, BLUE = GREEN + 4 }; enum small { ONLY };
struct outer { char c; union { long l; unsigned long u; }; struct { short x[2]; } in[2]; };
long declarations(int a, int b) {
  struct outer o = {'\\n', .in[1].x = {a}, .in[0] = {{1, b}}, .l = -a};
  int table[] = {[3] = 1, 2}; static int calls; __auto_type copy = o; enum small e = a;
  { number number = BLUE; o.c += number * 2 + '\\x7f'; }
  return o.c + copy.in[1].x[0] + o.in[0].x[1] + o.in[1].x[1] + (o.u > 5) + sizeof o + sizeof table + calls++ + (e < 0)
    + (number)-1 + offsetof(struct outer, in[1].x[1]) + (a ?: 010) + _Generic(a, int: 1, default: 2) + (-1 < 0u) + abs(b);
}`,

  clearing: `struct record { int values[20]; struct record *self; long tail; }; static struct record record, other;
long clearing(int a, int b) {
  record.values[a & 15] += b; record.self = &other; record.tail = a;
  if (b == 1) memset(&record, 0, sizeof record);
  if (b == 2) memcpy(&other, &record, sizeof other);
  if (b == 3) memset(record.values, 0, 4 * sizeof(int));
  return record.values[b & 15] + !record.self + other.tail + other.values[1];
}`,

  jumps: `int jumps(int a, int b) {
  int n = 0, left = (a & 7) + 1;
  if (b & 1) goto inside;
  while (left-- > 0) { n += 2; inside: n++; do { if (n % 3) continue; n += 10; } while (0); }
  switch (b & 3) { case 0: do { n++; case 1: n++; } while (n % 5); break; case 2: n = (n++, -n); }
  return n;
}`,

  sharedLocal: `struct waiter { int v; }; static struct waiter *waiting; static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int peek(void) { return waiting ? waiting->v : 0; }
int sharedLocal(int a, int b) {
  struct waiter me = {a}; int r = peek(); waiting = &me; me.v += b; r += peek(); waiting = NULL;
  r += pthread_mutex_trylock(&mutex); r += pthread_mutex_trylock(&mutex); pthread_mutex_unlock(&mutex);
  return r;
}`,

  poisonedLinks: `#define POISON ((void *)0xdead0001)
struct spot { int v; struct spot *next; }; static struct spot *spot; static char absent; static void *held = &absent;
static long flagged(long word) { return (word & (LONG_MAX - 1)) + 1; }
long poisonedLinks(int a, int b) {
  long r = spot == POISON ? 1 : !spot ? 2 : 3 * spot->v;
  spot = a < 0 ? POISON : a == 0 ? NULL : calloc(1, sizeof *spot);
  if (a > 0) { struct spot *own = calloc(1, sizeof *own); own->v = b; spot->v = ((struct spot *)(flagged((long)own) - 1))->v; }
  r += 10 * (held == &absent) + 100 * (held == (void *)2) + 1000 * !held;
  held = b < 0 ? (void *)&absent : (void *)(long)b;
  return r;
}`,

  untypedItems: `struct point { int x; long y; }; struct bag { char *bytes; size_t size; } bag;
static void put(struct bag *b, unsigned at, const void *item) { memcpy(b->bytes + at * b->size, item, b->size); }
static void get(struct bag *b, unsigned at, void *item) { memcpy(item, b->bytes + b->size * at, b->size); }
void untypedItems_init(void) { bag = (struct bag){calloc(4, sizeof(struct point)), sizeof(struct point)}; }
long untypedItems(int a, int b) {
  struct point in = {a, b}, out;
  put(&bag, a & 3, &in); get(&bag, b & 3, &out);
  return out.x - 2 * out.y;
}`,

  sizedAtSetUp: `struct strip { unsigned mask; struct chip *chips[]; }; struct chip { struct chip *older; int v; };
static struct strip *strip;
static void *blank(size_t bytes) { void *memory = malloc(bytes); memset(memory, 0, bytes); return memory; }
void sizedAtSetUp_init(void) {
  unsigned count = 1u << (32 - __builtin_clz(5 - 1)), bytes = sizeof *strip + count * sizeof(struct chip *);
  strip = malloc(bytes); memset(strip, 0, bytes); strip->mask = count - __builtin_popcountl(8) + __builtin_ctz(1);
}
int sizedAtSetUp(int a, int b) {
  struct chip *chip = blank(sizeof *chip), **slot = &strip->chips[a & strip->mask];
  if (b > 0) { chip->older = *slot; chip->v = b; }
  *slot = chip;
  return chip->v + (chip->older ? 1000 * chip->older->v : 0);
}`,
};
