// Wipes what an owner leaves behind when it is collected.
//
// A finalizer costs more than the rest of a short secret's life, and cannot run before the current task ends. So new
// owners wait in a short list, and only those that are still unwiped at the next microtask get a finalizer.

export const UNWATCHED = -1;
const REGISTERED = -2;

/** The most owners that wait. The list keeps them alive, so it is short. */
const MAX_WAITING = 64;

/** What outlives an owner, and so must not refer to it. */
export interface Remains {
  /** Its index among those that wait, or a state. It starts as `UNWATCHED`, and only this file changes it. */
  place: number;
  wipe(): void;
}

/** Counted by hand, since shortening an array needs stack. */
const owners: (object | undefined)[] = [];
const waiting: (Remains | undefined)[] = [];
let count = 0;
let scheduled = false;
let registry: FinalizationRegistry<Remains> | undefined;

function registerWaiting(): void {
  while (count > 0) {
    const remains = waiting[count - 1] as Remains;
    registry ??= new FinalizationRegistry((orphan) => orphan.wipe());
    registry.register(owners[count - 1] as object, remains, remains);
    remains.place = REGISTERED;
    owners[--count] = undefined;
    waiting[count] = undefined;
  }
}

function endTask(): void {
  scheduled = false;
  registerWaiting();
}

/** Makes sure that the next {@link watch} calls nothing, so that it cannot fail once there is a key to lose. */
export function prepareToWatch(): void {
  if (count >= MAX_WAITING) registerWaiting();
  if (scheduled || typeof FinalizationRegistry !== 'function') return;
  Promise.resolve().then(endTask);
  scheduled = true;
}

/** Has `remains` wiped if `owner` is collected first, where the engine can tell. It follows {@link prepareToWatch}. */
export function watch(owner: object, remains: Remains): void {
  if (!scheduled) return;
  remains.place = count;
  owners[count] = owner;
  waiting[count++] = remains;
}

/** Drops the finalizer of `remains`, which would hold them until a turn of the event loop. */
export function unwatch(remains: Remains): void {
  const { place } = remains;
  if (place === REGISTERED) registry?.unregister(remains);
  if (place >= 0) {
    const last = waiting[--count] as Remains;
    last.place = place;
    waiting[place] = last;
    owners[place] = owners[count];
    waiting[count] = undefined;
    owners[count] = undefined;
  }
  remains.place = UNWATCHED;
}
